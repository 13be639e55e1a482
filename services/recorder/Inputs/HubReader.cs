using Egret.Contracts;
using Egret.Recorder.Inputs.Video;
using Egret.Recorder.Live;
using Grpc.Core;

namespace Egret.Recorder.Inputs;

/// <summary>
/// Reads a node's view, which has pictures only when something happens, and some of them late. Viewers get the newest one
/// over and over, as a steady stream. The recording and the analysis get each once, at its own time.
/// </summary>
internal sealed class HubReader(HubService.HubServiceClient hub, string view, InputBroadcaster originals, TimeProvider clock)
{
    private const long QuietAfterUs = 15 * Microseconds.PerSecond;
    private const long LateAfterUs = 3 * Microseconds.PerSecond;

    // A backlog goes at a pace that the detector can follow.
    private const int LateSpeed = 4;
    private const long LongestLatePauseUs = 50_000;

    private static readonly TimeSpan RepeatEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestWaitForReaders = TimeSpan.FromSeconds(10);

    public async Task ReadAsync(Connection connection, CancellationToken ct)
    {
        using var both = CancellationTokenSource.CreateLinkedTokenSource(ct);
        Task[] tasks = [ShowAsync(connection, both.Token), KeepAsync(both.Token)];
        var first = await Task.WhenAny(tasks);
        await both.CancelAsync();
        await Task.WhenAll(tasks).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        try
        {
            await first;
        }
        catch (RpcException error) when (!ct.IsCancellationRequested)
        {
            throw InputException.Unreachable(
                error.StatusCode == StatusCode.FailedPrecondition ? error.Status.Detail : "The hub is not running.");
        }
    }

    private async Task ShowAsync(Connection connection, CancellationToken ct)
    {
        using var call = hub.WatchView(new() { View = view }, cancellationToken: ct);
        var (framer, started) = (new VideoFramer(VideoCodec.Mjpeg), clock.GetTimestamp());
        VideoFrame? newest = null;
        await foreach (var still in WithPausesAsync(call.ResponseStream, RepeatEvery, ct))
        {
            if ((newest = still is null ? newest : framer.Read(still.Jpeg.Span)) is not { } frame)
                continue;
            connection.AddVideo(frame, (long)clock.GetElapsedTime(started).TotalMicroseconds, clock.NowUs());
            connection.Publish();
        }
    }

    private async Task KeepAsync(CancellationToken ct)
    {
        // A node's first pictures are what makes its camera, so they are here before the recording and the analysis are.
        for (var started = clock.GetTimestamp(); originals.Readers < 2 && clock.GetElapsedTime(started) < LongestWaitForReaders;)
            await Task.Delay(RepeatEvery / 5, clock, ct);

        using var call = hub.TakePictures(new() { View = view }, cancellationToken: ct);
        var framer = new VideoFramer(VideoCodec.Mjpeg);
        StreamFormat? run = null;
        long lastUs = 0;
        void EndRun()
        {
            run = null;
            originals.Interrupt(GapCause.NodeQuiet, "The node sent no pictures.", clock.NowUs());
        }

        try
        {
            await foreach (var still in WithPausesAsync(call.ResponseStream, TimeSpan.FromMicroseconds(QuietAfterUs), ct))
            {
                if (still is null || (run is not null && still.TimeUs - lastUs is <= 0 or > QuietAfterUs))
                    EndRun();
                if (still is null || framer.Read(still.Jpeg.Span) is not { } frame)
                    continue;
                var packet = new Packet { Keyframe = true, Data = frame.Data };
                packet.TimeUs = packet.DecodeTimeUs = still.TimeUs;
                List<MediaItem> items = ReferenceEquals(frame.Format, run) ? [] : [new() { Format = frame.Format }];
                originals.Publish([.. items, new() { Packet = packet }], TimeSpan.Zero);
                var pauseUs = Math.Clamp((still.TimeUs - lastUs) / LateSpeed, 0, LongestLatePauseUs);
                (run, lastUs) = (frame.Format, still.TimeUs);
                if (clock.NowUs() - still.TimeUs > LateAfterUs)
                    await Task.Delay(TimeSpan.FromMicroseconds(pauseUs), clock, ct);
            }
        }
        finally
        {
            if (run is not null)
                EndRun();
        }
    }

    /// <summary>Yields null each time that nothing has come for so long.</summary>
    private async IAsyncEnumerable<Still?> WithPausesAsync(
        IAsyncStreamReader<Still> stills,
        TimeSpan pause,
        [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken ct)
    {
        for (var next = stills.MoveNext(ct); ;)
        {
            await ((Task)next).WaitAsync(pause, clock, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            ct.ThrowIfCancellationRequested();
            if (!next.IsCompleted)
            {
                yield return null;
                continue;
            }

            if (!await next)
                yield break;
            yield return stills.Current;
            next = stills.MoveNext(ct);
        }
    }
}
