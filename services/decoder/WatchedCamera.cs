using System.Threading.Channels;
using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.ObjectSearch;
using Egret.Decoder.Video;
using Grpc.Core;

namespace Egret.Decoder;

/// <summary>A pipeline on a live camera, where being late is worse than skipping.</summary>
internal sealed class WatchedCamera : IDisposable
{
    private static readonly TimeSpan TimeToCatchUp = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan WatchedFor = TimeSpan.FromSeconds(2.5);
    private static readonly TimeSpan RatesOver = TimeSpan.FromSeconds(5);

    // About 10 seconds. Past that, the recorder drops packets and says so.
    private const int QueuedBatches = 64;

    private readonly CameraConfig camera;
    private readonly TimeProvider clock;
    private readonly Queue<(long At, long Analysed, long Shed, long Inferences, TimeSpan Busy, TimeSpan Waited)> counts = new();
    private readonly SkipRule skipping = new();
    private TimeSpan timeBusy, timeWaited;
    private long arrivedAt;
    private long pictureAt, pictureBeforeAt;

    public WatchedCamera(
        CameraConfig camera,
        VideoDecoders decoders,
        ObjectFinder finder,
        Func<Observation, ValueTask> publish,
        TimeProvider clock)
    {
        (this.camera, Decoders, Finder, this.clock) = (camera, decoders, finder, clock);
        Pipeline = new(camera, decoders, finder, publish)
        {
            IsBehind = () => skipping.SkipsFrame(clock.GetElapsedTime(arrivedAt), Now),
            // One picture now and then is cheaper made on demand; a stream of them is cheaper awake.
            IsWatched = () =>
                clock.GetElapsedTime(pictureBeforeAt) < 2 * WatchedFor && clock.GetElapsedTime(pictureAt) < WatchedFor,
        };
    }

    public CameraPipeline Pipeline { get; }

    public VideoDecoders Decoders { get; }

    /// <summary>Whether it starts with some seconds of the past, of which none is to be skipped for being late.</summary>
    public bool CatchesUp { get; set; }

    /// <summary>Whether it may be working off a backlog of pictures, so that only the recorder has the newest.</summary>
    public bool MayLag { get; set; }

    public ObjectFinder Finder { get; }

    public TimeSpan TimeAsleep { get; private set; }

    public long FramesShed => Pipeline.FramesShed + (long)(Microseconds.ToSeconds(skipping.SkippedUs) * camera.Detect.Fps);

    private TimeSpan Now => clock.GetElapsedTime(0);

    public void OnPictureAsked() => (pictureBeforeAt, pictureAt) = (pictureAt, clock.GetTimestamp());

    public async Task RunAsync(IAsyncStreamReader<MediaBatch> media, CancellationToken ct)
    {
        var queue = Channel.CreateBounded<(MediaBatch Batch, long At)>(
            new BoundedChannelOptions(QueuedBatches) { SingleReader = true });
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(ct);
        var receiving = ReceiveAsync(media, queue.Writer, stop.Token);
        try
        {
            var caughtUpAt = CatchesUp ? clock.GetTimestamp() + (long)(TimeToCatchUp.TotalSeconds * clock.TimestampFrequency) : 0;
            await foreach (var (batch, receivedAt) in queue.Reader.ReadAllAsync(ct))
            {
                var at = Math.Max(receivedAt, caughtUpAt);
                TimeAsleep += Pipeline.IsAsleep ? clock.GetElapsedTime(arrivedAt, at) : default;
                arrivedAt = at;
                var beganAt = clock.GetTimestamp();
                foreach (var item in batch.Items)
                {
                    var wakes = Pipeline.Wakes;
                    if (item.Packet is null || !skipping.SkipsPacket(item.Packet, clock.GetElapsedTime(arrivedAt), Now))
                        await Pipeline.FeedAsync(item, ct);
                    // What came in while a wake caught up is not late. It gets as long again to be worked off.
                    if (Pipeline.Wakes != wakes)
                        arrivedAt = caughtUpAt = Math.Max(caughtUpAt, (2 * clock.GetTimestamp()) - beganAt);
                }

                (timeBusy, timeWaited) = (timeBusy + clock.GetElapsedTime(beganAt), Finder.TimeWaited);
                Count();
                // With a backlog nothing here waits, and one camera would keep its thread from the others.
                if (queue.Reader.Count > 0 && !skipping.IsSkipping)
                    await Task.Yield();
            }
        }
        finally
        {
            await stop.CancelAsync();
            await receiving;
        }
    }

    public AnalysisStatus Status()
    {
        lock (counts)
        {
            Count();
            var (at, analysed, shed, inferences, busy, waited) = counts.Peek();
            var seconds = Math.Max(1, clock.GetElapsedTime(at).TotalSeconds);
            return new()
            {
                Camera = camera.Name,
                Asleep = Pipeline.IsAsleep,
                AnalysedFps = (Pipeline.FramesAnalysed - analysed) / seconds,
                ShedFps = (FramesShed - shed) / seconds,
                InferencesPerSecond = (Finder.Inferences - inferences) / seconds,
                DecodingMs = Math.Max(0, (timeBusy - busy - (timeWaited - waited)).TotalMilliseconds) / seconds,
                InferenceMs = (timeWaited - waited).TotalMilliseconds / seconds,
                FramesShed = FramesShed,
                Width = Pipeline.DetectSize.Width,
                Height = Pipeline.DetectSize.Height,
                Decoder = Pipeline.DecoderName,
                DetectorError = Finder.Failure ?? "",
            };
        }
    }

    public void Dispose() => Pipeline.Dispose();

    private void Count()
    {
        lock (counts)
        {
            while (counts.TryPeek(out var oldest) && clock.GetElapsedTime(oldest.At) > RatesOver)
                counts.Dequeue();
            if (counts.Count == 0 || clock.GetElapsedTime(counts.Last().At).TotalSeconds >= 1)
            {
                counts.Enqueue(
                    (clock.GetTimestamp(), Pipeline.FramesAnalysed, FramesShed, Finder.Inferences, timeBusy, timeWaited));
            }
        }
    }

    private async Task ReceiveAsync(
        IAsyncStreamReader<MediaBatch> media,
        ChannelWriter<(MediaBatch, long)> queue,
        CancellationToken ct)
    {
        try
        {
            await foreach (var batch in media.ReadAllAsync(ct))
                await queue.WriteAsync((batch, clock.GetTimestamp()), ct);
            queue.Complete();
        }
        catch (Exception error)
        {
            queue.Complete(error);
        }
    }
}
