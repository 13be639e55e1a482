using Egret.Edge.Detectors;
using Egret.Edge.Pictures;
using Egret.Edge.Settings;
using Egret.ImageZmq;

namespace Egret.Edge.Sending;

/// <summary>Makes messages in imagenode's form, and hands them to the outbox and to subscribers.</summary>
internal sealed class MessageSender(bool sendsRaw, int jpegQuality, HubOutbox? outbox, Publisher? publisher, TimeProvider clock)
{
    private const int BlankSide = 3;

    // Random, since a Pi's clock and its card may both have been reset since the last run.
    private readonly string run = $"{Random.Shared.NextInt64():x16}";
    private long count;

    /// <summary>Whether a continuous frame of this view would go anywhere, and so is worth encoding.</summary>
    public bool HasRoomFor(string view) => outbox?.HasRoomFor(view) == true || publisher?.HasSubscribers == true;

    public void Event(NodeText text, DateTimeOffset? time = null) =>
        SendGrey(text.ToString(), new byte[BlankSide * BlankSide], BlankSide, sendsRaw, time ?? clock.GetUtcNow(),
            MessagePriority.Event);

    public void Heartbeat(string node) =>
        SendGrey($"{node}|Heartbeat", new byte[BlankSide * BlankSide], BlankSide, sendsRaw, clock.GetUtcNow(),
            MessagePriority.Fleeting);

    public void Picture(NodeText text, CameraSettings camera, Picture picture, MessagePriority priority) =>
        SendColour(text.ToString(), camera, picture, picture.Layout.Whole, priority);

    public void TestImages(CameraSettings camera, Picture picture, Area roi, IEnumerable<TestImage> steps)
    {
        SendColour("ROI", camera, picture, roi, MessagePriority.Fleeting);
        foreach (var step in steps)
            SendGrey(step.Name, step.Pixels, step.Width, camera.SendsRaw, picture.Time, MessagePriority.Fleeting);
    }

    private void SendColour(string text, CameraSettings camera, Picture picture, Area area, MessagePriority priority) => Send(
        new(text) { Shape = camera.SendsRaw ? new(area.Height, area.Width, 3) : null, Time = picture.Time },
        camera.SendsRaw ? picture.ToBgr(area) : Jpeg.Encode(picture, area, jpegQuality),
        priority,
        priority == MessagePriority.Picture ? null : camera.View);

    private void SendGrey(string text, byte[] pixels, int width, bool raw, DateTimeOffset time, MessagePriority priority) => Send(
        new(text) { Shape = raw ? new(pixels.Length / width, width, 1) : null, Time = time },
        raw ? pixels : Jpeg.EncodeGrey(pixels, width, jpegQuality),
        priority,
        view: null);

    private void Send(Header header, byte[] payload, MessagePriority priority, string? view)
    {
        var id = priority == MessagePriority.Fleeting ? null : $"{run}-{Interlocked.Increment(ref count)}";
        var message = new Message((header with { Id = id }).ToBytes(), payload, priority) { View = view };
        publisher?.Send(message.Header, payload);
        outbox?.Add(message);
    }
}
