using Egret.Contracts;
using Egret.Media.Transcoding;
using Egret.Platform;
using Microsoft.Extensions.Logging;

namespace Egret.Gateway.Live.Transcoding;

/// <summary>One transcode per input however many watch it. A viewer who falls behind is cut off, and joins again.</summary>
internal sealed partial class SharedTranscodes(LiveTranscoder transcoder, ILogger<SharedTranscodes> logger)
{
    public const int QueueLength = 1024;

    private readonly Fanout<LiveSource, MediaBatch> running = new(
        async (source, publish, ct) =>
        {
            try
            {
                await transcoder.RunAsync(source, item => publish(new() { Items = { item } }), ct);
            }
            catch (TranscodeException error)
            {
                LogFailed(logger, source.Camera, error.Message);
                throw;
            }
        },
        count => count < Limit
            ? new KeyframeReplay()
            : throw new TranscodeException(
                $"{Limit} live streams are being converted already. Give the camera an H.264 sub-stream."));

    public static int Limit { get; } = Math.Max(2, Environment.ProcessorCount);

    public int Count => running.Count;

    /// <exception cref="TranscodeException">Too many run already, or ffmpeg failed.</exception>
    public IAsyncEnumerable<MediaBatch> WatchAsync(LiveSource source, CancellationToken ct) =>
        running.ReadAsync(source, new(QueueLength), ct);

    [LoggerMessage(LogLevel.Warning, "{Camera}: live video is not available as H.264. {Cause}")]
    private static partial void LogFailed(ILogger logger, string camera, string cause);
}
