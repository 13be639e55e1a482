using System.Collections.Concurrent;
using System.Threading.Channels;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Grpc.Core;

namespace Egret.Watsor.Drawing;

/// <param name="IsNotice">It is no video, but says that there is none.</param>
internal sealed record DrawnFrame(CameraConfig Camera, RawFrame Frame, bool IsNotice = false);

/// <summary>Draws the tracker's objects on the decoder's frames of the same moment, for as long as anyone reads them.</summary>
internal sealed class DrawnFrames
{
    private const int QueuedFrames = 24;
    private const int QueuedForReader = 8;
    private static readonly TimeSpan LongestWaitForScene = TimeSpan.FromSeconds(0.8);
    private static readonly TimeSpan AskEvery = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan OfflineAfter = TimeSpan.FromSeconds(4);

    private readonly ConcurrentDictionary<string, ChannelReader<(RawFrame, long)>> queues = new();
    private readonly LiveConfig config;
    private readonly DecoderService.DecoderServiceClient decoder;
    private readonly TrackerService.TrackerServiceClient tracker;
    private readonly Rates rates;
    private readonly TimeProvider clock;
    private readonly Fanout<string, DrawnFrame> fanout;

    public DrawnFrames(
        LiveConfig config,
        DecoderService.DecoderServiceClient decoder,
        TrackerService.TrackerServiceClient tracker,
        Rates rates,
        TimeProvider clock) =>
        (this.config, this.decoder, this.tracker, this.rates, this.clock, fanout) =
            (config, decoder, tracker, rates, clock, new(ProduceAsync));

    /// <summary>While there is no video, a notice comes every few seconds. It ends when the camera leaves the config.</summary>
    public IAsyncEnumerable<DrawnFrame> ReadAsync(string camera, CancellationToken ct) =>
        fanout.ReadAsync(camera, new(QueuedForReader) { FullMode = BoundedChannelFullMode.DropOldest }, ct);

    /// <summary>The share of the queue of frames that is in use.</summary>
    public double FullnessOf(string camera) => (double)(queues.GetValueOrDefault(camera)?.Count ?? 0) / QueuedFrames;

    private async Task ProduceAsync(string name, Action<DrawnFrame> publish, CancellationToken ct)
    {
        var frames = Channel.CreateBounded<(RawFrame Frame, long At)>(
            new BoundedChannelOptions(QueuedFrames) { FullMode = BoundedChannelFullMode.DropOldest });
        queues[name] = frames.Reader;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(ct);
        var receiving = ReceiveAsync(name, frames.Writer, stop.Token);
        try
        {
            using var painter = new FramePainter();
            var history = new SceneHistory();
            (int, int)? size = null;
            (long TimeUs, long At) shown = default;
            while (config.Current.Cameras.TryGetValue(name, out var camera))
            {
                if (await NextAsync(frames.Reader, ct) is not var (frame, arrivedAt))
                {
                    var (width, height) = size ?? camera.Detect.SizeFor(640, 480);
                    var notice = FramePainter.Black(width, height);
                    painter.Paint(notice, camera, [], $"{name}: no video");
                    publish(new(camera, notice, IsNotice: true));
                    continue;
                }

                TimeSpan WaitLeft() => LongestWaitForScene - clock.GetElapsedTime(arrivedAt);
                while (!history.Reaches(frame.TimeUs) && WaitLeft() > TimeSpan.Zero)
                {
                    history.Add(await tracker.FindSceneAsync(name, ct));
                    await Task.Delay(history.Reaches(frame.TimeUs) ? TimeSpan.Zero : AskEvery, clock, ct);
                }

                // Frames come in bursts, and leave a little faster than they were taken, so that no delay builds up.
                var pause = TimeSpan.FromMicroseconds(0.95 * (frame.TimeUs - shown.TimeUs)) - clock.GetElapsedTime(shown.At);
                if (pause > TimeSpan.Zero && pause < WaitLeft())
                    await Task.Delay(pause, clock, ct);
                shown = (frame.TimeUs, clock.GetTimestamp());
                rates.Count(name, Step.Drawing);
                size = (frame.Width, frame.Height);
                painter.Paint(frame, camera, history.At(frame.TimeUs));
                publish(new(camera, frame));
            }
        }
        finally
        {
            queues.TryRemove(KeyValuePair.Create<string, ChannelReader<(RawFrame, long)>>(name, frames.Reader));
            await stop.CancelAsync();
            await receiving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<(RawFrame, long)?> NextAsync(ChannelReader<(RawFrame, long)> frames, CancellationToken ct)
    {
        using var silence = new CancellationTokenSource(OfflineAfter, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(ct, silence.Token);
        try
        {
            return await frames.ReadAsync(either.Token);
        }
        catch (OperationCanceledException) when (!ct.IsCancellationRequested)
        {
            return null;
        }
    }

    private async Task ReceiveAsync(string name, ChannelWriter<(RawFrame, long)> frames, CancellationToken ct)
    {
        double? Fps() => config.Current.Cameras.GetValueOrDefault(name)?.Watsor.Fps;
        for (; Fps() is { } fps; await Task.Delay(RetryAfter, clock, ct))
        {
            try
            {
                using var call = decoder.WatchFrames(new() { Camera = name, Fps = fps }, cancellationToken: ct);
                while (await call.ResponseStream.MoveNext(ct) && Fps() == fps)
                    frames.TryWrite((call.ResponseStream.Current, clock.GetTimestamp()));
            }
            catch (RpcException)
            {
                // The decoder is away, or the camera is off. Viewers see that there is no video.
            }
        }
    }
}
