using Egret.Media.Transcoding;

namespace Egret.TranscodeProxy.Segments;

/// <summary>Makes one H.264 MPEG-TS segment with ffmpeg.</summary>
internal sealed class SegmentEncoder(string program)
{
    // Sound may start a little before the picture, and MPEG-TS has no negative times.
    private const long FirstTimestampUs = 10_000_000;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    /// <exception cref="TranscodeException">ffmpeg failed, or took too long.</exception>
    public async Task<byte[]> EncodeAsync(SegmentSource source, CancellationToken ct)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(ct);
        limit.CancelAfter(Patience);
        try
        {
            await using var ffmpeg = new FfmpegFilter(
                program, ["-f", source.Init.Length > 0 ? "mp4" : "mpegts"], OutputOptions(source));
            ReadOnlyMemory<byte>[] pieces = [source.Init, source.Media];
            var bytes = await ffmpeg.ConvertAsync(pieces.ToAsyncEnumerable(), limit.Token);
            return TransportClock.MoveFirstFrameTo(bytes, FirstTimestampUs + source.Key.StartUs)
                ? bytes
                : throw new TranscodeException("The upstream's segment holds no video.");
        }
        catch (OperationCanceledException) when (!ct.IsCancellationRequested)
        {
            throw new TranscodeException(
                $"ffmpeg took over {Patience.TotalSeconds} seconds for one segment. Ask for a smaller picture.");
        }
    }

    private static string[] OutputOptions(SegmentSource source) =>
    [
        .. source.Key.Rendition.ToArguments(),
        // AAC is copied, since an encoder would put a click of silence at the start of each segment.
        "-map", "0:a:0?", "-c:a", source.Init.Length == 0 || source.Init.AsSpan().IndexOf("mp4a"u8) >= 0 ? "copy" : "aac",
        "-muxdelay", "0", "-mpegts_flags", "initial_discontinuity", "-f", "mpegts",
    ];
}
