using System.Runtime.CompilerServices;
using Egret.Contracts;
using Egret.Media.Transcoding;
using Microsoft.Extensions.Logging;

namespace Egret.Gateway.Live.Transcoding;

/// <summary>One transcode per input however many watch it, and none once the last has left.</summary>
internal sealed partial class SharedTranscodes(LiveTranscoder transcoder, ILogger<SharedTranscodes> logger)
{
    private readonly Dictionary<LiveSource, Transcode> running = [];

    public static int Limit { get; } = Math.Max(2, Environment.ProcessorCount);

    public int Count
    {
        get
        {
            lock (running)
                return running.Count;
        }
    }

    /// <exception cref="TranscodeException">Too many run already, or ffmpeg failed.</exception>
    public async IAsyncEnumerable<MediaBatch> WatchAsync(LiveSource source, [EnumeratorCancellation] CancellationToken ct)
    {
        var transcode = Join(source);
        var queue = transcode.Output.Join();
        try
        {
            await foreach (var batch in queue.ReadAllAsync(ct))
                yield return batch;
        }
        finally
        {
            transcode.Output.Leave(queue);
            await LeaveAsync(source, transcode);
        }
    }

    private Transcode Join(LiveSource source)
    {
        lock (running)
        {
            // One that has ended may still be listed, for a viewer too slow to have noticed.
            if (!running.TryGetValue(source, out var transcode) || transcode.Task.IsCompleted)
            {
                if (running.Values.Count(other => !other.Task.IsCompleted) >= Limit)
                {
                    throw new TranscodeException(
                        $"{Limit} live streams are being converted already. Give the camera an H.264 sub-stream.");
                }

                var (output, stop) = (new Broadcast(), new CancellationTokenSource());
                running[source] = transcode = new(output, stop, Task.Run(() => RunAsync(source, output, stop.Token)));
            }

            transcode.Viewers++;
            return transcode;
        }
    }

    private async Task LeaveAsync(LiveSource source, Transcode transcode)
    {
        lock (running)
        {
            if (--transcode.Viewers > 0)
                return;
            if (ReferenceEquals(running.GetValueOrDefault(source), transcode))
                running.Remove(source);
        }

        await transcode.Stop.CancelAsync();
        await transcode.Task;
        transcode.Stop.Dispose();
    }

    private async Task RunAsync(LiveSource source, Broadcast output, CancellationToken ct)
    {
        try
        {
            await transcoder.RunAsync(source, output, ct);
            output.End(null);
        }
        catch (Exception error)
        {
            if (error is TranscodeException)
                LogFailed(logger, source.Camera, error.Message);
            output.End(error);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Camera}: live video is not available as H.264. {Cause}")]
    private static partial void LogFailed(ILogger logger, string camera, string cause);

    private sealed record Transcode(Broadcast Output, CancellationTokenSource Stop, Task Task)
    {
        public int Viewers { get; set; }
    }
}
