using System.Threading.Channels;
using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Video;
using Grpc.Core;

namespace Egret.Decoder.Pictures;

/// <summary>Sends the frames that a camera's analysis decodes anyway, and keeps the camera awake meanwhile.</summary>
internal sealed class FrameStream(CameraWatcher watcher, TimeProvider clock)
{
    // Frames come in bursts, a batch of packets at a time.
    private const double QueuedSeconds = 0.5;
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1);

    public async Task SendAsync(
        CameraConfig camera, WatchFramesRequest request, IServerStreamWriter<RawFrame> to, CancellationToken ct)
    {
        if (request.Fps is not (> 0 and <= 120))
            throw new RpcException(new(StatusCode.InvalidArgument, "The rate must be above 0, and at most 120."));
        var watched = watcher.Find(camera.Name)
            ?? throw new RpcException(new(StatusCode.Unavailable, $"{camera.Name} is not being analysed."));
        var queued = Math.Clamp((int)(request.Fps * QueuedSeconds), 2, 16);
        var frames = Channel.CreateBounded<Frame>(
            new BoundedChannelOptions(queued) { FullMode = BoundedChannelFullMode.DropOldest },
            dropped => dropped.Dispose());
        var (everyUs, dueUs) = (Microseconds.FromSeconds(1 / request.Fps), 0L);

        void Offer(Frame frame)
        {
            // A little early counts, or jitter would drop frames at the camera's own rate.
            if (dueUs - frame.TimeUs is var earlyUs && earlyUs > everyUs / 2 && earlyUs <= 2 * everyUs)
                return;
            dueUs = (Math.Abs(earlyUs) > everyUs ? frame.TimeUs : dueUs) + everyUs;
            if (!frames.Writer.TryWrite(frame.Hold()))
                frame.Dispose();
        }

        void KeepAwake(object? state)
        {
            watched.OnPictureAsked();
            if (watcher.Find(camera.Name) != watched)
                frames.Writer.TryComplete();
        }

        watched.OnPictureAsked();
        watched.Pipeline.Recent.Decoded += Offer;
        try
        {
            await using var timer = clock.CreateTimer(KeepAwake, null, TimeSpan.Zero, Tick);
            await foreach (var frame in frames.Reader.ReadAllAsync(ct))
            {
                using var shaped = ShapedFrame.Live(frame, watched);
                var detect = camera.Detect.SizeFor(frame.Width, frame.Height);
                // Watsor's config gives the size of its outputs, which other programs may count on.
                var size = camera.Detect is { Width: not null, Height: not null } ? detect : shaped.InTrueShape(detect);
                var raw = RawFrames.From(frame, size);
                raw.DetectWidth = size == detect ? 0 : detect.Width;
                await to.WriteAsync(raw, ct);
            }
        }
        finally
        {
            watched.Pipeline.Recent.Decoded -= Offer;
            frames.Writer.TryComplete();
            while (frames.Reader.TryRead(out var frame))
                frame.Dispose();
        }
    }
}
