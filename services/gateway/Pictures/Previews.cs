using Egret.Contracts;
using Egret.Media.Transcoding;
using Egret.Platform;
using Egret.Platform.Rpc;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Pictures;

/// <summary>Small, quick films of how something began, for push messages. Each is made when it is asked for.</summary>
internal sealed class Previews(FootageService.FootageServiceClient footage, TimeProvider clock)
{
    private const long LeadUs = Microseconds.PerSecond;
    private const long LongestUs = 20 * Microseconds.PerSecond;
    private const string Quicken = "fps=2,scale=2*round(90*dar):180,setsar=1,settb=1/8,setpts=N";

    private readonly ConcurrencyGate gate = new(atOnce: 2, mostWaiting: 16, () =>
        new HttpErrorException(StatusCodes.Status429TooManyRequests, "Too many previews are being made. Try again."));

    /// <param name="endUs">Null while it goes on.</param>
    /// <param name="format">gif or mp4.</param>
    public async Task<IResult> MakeAsync(string camera, long startUs, long? endUs, string format, CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        var range = new FootageRange
        {
            Camera = camera,
            StartUs = Math.Max(0, startUs - LeadUs),
            EndUs = Math.Min((endUs ?? Math.Max(startUs, clock.NowUs())) + LeadUs, startUs + LongestUs),
        };
        using var clip = footage.ReadClip(new() { Range = range }, cancellationToken: ct);
        var (_, stored) = await clip.OpenAsync();
        string[] encoding = format == "gif"
            ? ["-vf", $"{Quicken},split[a][b];[a]palettegen[colours];[b][colours]paletteuse"]
            : ["-vf", Quicken, "-c:v", "libx264", "-pix_fmt", "yuv420p", "-movflags", "frag_keyframe+empty_moov"];
        try
        {
            await using var ffmpeg = new FfmpegFilter("ffmpeg", ["-f", "mp4"], ["-an", .. encoding, "-r", "8", "-f", format]);
            var film = await ffmpeg.ConvertAsync(stored, ct);
            return TypedResults.File(film, format == "gif" ? "image/gif" : "video/mp4", enableRangeProcessing: true);
        }
        catch (TranscodeException error)
        {
            throw new HttpErrorException(StatusCodes.Status502BadGateway, error.Message);
        }
    }
}
