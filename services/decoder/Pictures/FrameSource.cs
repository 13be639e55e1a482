using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;

namespace Egret.Decoder.Pictures;

/// <summary>Gets the frame of any moment from the cheapest source: a decoded frame, kept packets, or the recorder.</summary>
internal sealed class FrameSource(RecorderMedia recorder)
{
    // Decoding takes ten times as long as encoding, and 15 MB, so it has a queue of its own.
    private readonly ConcurrencyGate decoding = PictureGate.For(Math.Max(1, Environment.ProcessorCount / 2));

    /// <param name="watched">Null for a camera that is not analysed.</param>
    public async Task<ShapedFrame> GetAsync(
        CameraConfig camera, WatchedCamera? watched, PictureRequest request, CancellationToken ct)
    {
        long? timeUs = request.HasTimeUs ? request.TimeUs : null;
        if (timeUs is null && watched is { MayLag: true })
            watched = null;
        return FindDecoded(watched, timeUs)
            ?? (request.OnlyIfDecoded ? null : await DecodeAgainAsync(camera, watched, timeUs, request.Keyframe, ct))
            ?? throw new RpcException(timeUs is null
                ? new(StatusCode.Unavailable, $"{camera.Name} is offline.")
                : new(StatusCode.NotFound, $"{camera.Name} has no footage of that time."));
    }

    private static ShapedFrame? FindDecoded(WatchedCamera? watched, long? timeUs) =>
        watched?.Pipeline.Recent.Find(timeUs) is { } frame ? ShapedFrame.Live(frame, watched) : null;

    private async Task<ShapedFrame?> DecodeAgainAsync(
        CameraConfig camera, WatchedCamera? watched, long? timeUs, bool keyframe, CancellationToken ct)
    {
        var media = watched?.Pipeline.Recent.MediaFor(timeUs) is [_, ..] kept
            ? kept
            : await recorder.LeadingToAsync(camera.Name, timeUs, ct);
        if (keyframe)
            media = media[..(media.FindIndex(item => item.Packet is { Audio: false }) + 1)];
        using var turn = await decoding.EnterAsync(ct);
        // An event's thumbnail and its snapshot are of one frame.
        if (FindDecoded(watched, timeUs) is { } meanwhile)
            return meanwhile;
        var shaped = await GroupDecoder.DecodeAsync(
            watched?.Decoders ?? new(camera, null, NullLogger.Instance), media, timeUs, ct);
        if (shaped is not null && shaped.Frame.TimeUs == timeUs)
            watched?.Pipeline.Recent.OnSighted(shaped.Frame);
        return shaped;
    }
}
