using System.Runtime.CompilerServices;
using Egret.ClipApi.Http;
using Egret.ClipApi.Stores;
using Egret.ClipApi.Tokens;
using Egret.Contracts;
using Egret.Media.Transcoding;
using Egret.Platform;
using Egret.Platform.Rpc;
using Microsoft.AspNetCore.Http;

namespace Egret.ClipApi.Playback;

/// <summary>
/// A window as one MP4 file, always whole, so that it has one hash: as stored, or encoded as it streams with the overlay.
/// </summary>
internal sealed class Downloads(FootageService.FootageServiceClient footage)
{
    private readonly ConcurrencyGate encoders = new(Math.Max(2, Environment.ProcessorCount / 2), mostWaiting: 16, () =>
        new ClipRefusalException(429, "too_many_downloads", "Try again, or add ?overlay=0.") { RetryAfterSeconds = 30 });

    public static bool WantsOverlay(HttpRequest request) => request.Query["overlay"].ToString().ToLowerInvariant() switch
    {
        "" or "1" or "true" => true,
        "0" or "false" => false,
        _ => throw ClipRefusal.Invalid("invalid_overlay", "overlay must be 0 or 1."),
    };

    public async Task SendAsync(Shop shop, ClipOrder order, AuditedResponse output)
    {
        using var turn = WantsOverlay(output.Request) ? await encoders.EnterAsync(output.Aborted) : null;

        using var call = footage.ReadClip(new() { Range = order.Window, Exact = true }, cancellationToken: output.Aborted);
        var (header, stored) = await call.OpenAsync();
        if (turn is null)
        {
            await output.SendAsync("video/mp4", header.SizeBytes, stored);
        }
        else
        {
            await output.SendAsync(
                "video/mp4",
                null,
                EncodeAsync(stored, Overlay.Filters(shop, order, header.Stretches), output.Aborted));
        }
    }

    private static async IAsyncEnumerable<ReadOnlyMemory<byte>> EncodeAsync(
        IAsyncEnumerable<ReadOnlyMemory<byte>> stored,
        string filters,
        [EnumeratorCancellation] CancellationToken ct)
    {
        await using var ffmpeg = new FfmpegFilter(
            "ffmpeg",
            ["-f", "mp4"],
            [
                "-vf", $"{filters},scale=trunc(iw/2)*2:trunc(ih/2)*2:out_range=tv,format=yuv420p",
                "-vsync", "passthrough", "-enc_time_base:v", "1:90000",
                "-c:v", "libx264", "-preset", "veryfast", "-crf", "21", "-bf", "0", "-g", "60", "-c:a", "copy",
                "-movflags", "frag_keyframe+empty_moov+default_base_moof", "-f", "mp4",
            ]);
        var feeding = ffmpeg.FeedAsync(stored, ct);
        await foreach (var chunk in AuditedResponse.Chunks(ffmpeg.Output, ct))
            yield return chunk;

        // ffmpeg takes footage that broke off for a shorter clip, which must not pass as the whole.
        await ffmpeg.EnsureSuccessAsync(ct);
        await feeding;
    }
}
