using Egret.Edge.Detectors;
using Egret.Edge.Outposts;
using Egret.Edge.Pictures;
using Egret.Edge.Sending;
using Egret.Edge.Settings;
using Egret.ImageZmq;

namespace Egret.Edge.Cameras;

/// <summary>Shows each of a camera's frames to its detectors, and sends what they call for.</summary>
internal sealed class ViewPipeline : IDisposable
{
    private const int MostKeptBytes = 256 << 20;

    private readonly string node;
    private readonly CameraSettings camera;
    private readonly MessageSender sender;
    private readonly OverlayPainter painter;
    private readonly List<(DetectorSettings Settings, IStateDetector Detector, Area Roi)> detectors = [];
    private readonly Outpost? outpost;
    private readonly NodeText pictureText;

    // The latest frames, kept raw: most are never sent, and so never encoded.
    private readonly Picture[] recent;
    private long count;
    private long firstUnsent;

    public ViewPipeline(
        NodeSettings node, CameraSettings camera, Layout layout, MessageSender sender, OutpostPorts ports, Log log)
    {
        (this.node, this.camera, this.sender, Layout) = (node.Name, camera, sender, layout);
        painter = new(camera.Detectors, layout);
        pictureText = new(node.Name, camera.View, camera.SendsRaw ? "image" : "jpg");
        foreach (var settings in camera.Detectors)
        {
            var roi = layout.AreaOf(settings.RoiPercent);
            if (settings is LightDetectorSettings light)
                detectors.Add((settings, new LightDetector(light), roi));
            else if (settings is MotionDetectorSettings motion)
                detectors.Add((settings, new RoiMotionDetector(motion, roi), roi));
            else
                outpost = new((OutpostSettings)settings, node, camera.View, layout, painter, ports, log);
        }

        var wanted = camera.Detectors.Where(each => each.SendFrames == SendFrames.OnEvent).Select(each => each.SendCount)
            .Append(1).Max();
        var kept = Math.Min(Math.Min(wanted, node.QueueMax), MostKeptBytes / layout.Bytes);
        recent = [.. Enumerable.Range(0, kept).Select(_ => new Picture(layout))];
    }

    public Layout Layout { get; }

    /// <summary>Where the next frame is to be read.</summary>
    public Picture Spare => recent[count % recent.Length];

    public void LookAtSpare()
    {
        var picture = Spare;
        count++;
        var hasRoom = (camera.SendsContinuously || detectors.Exists(each => each.Detector.TestImages.Count > 0))
            && sender.HasRoomFor(camera.View);
        foreach (var (settings, detector, roi) in detectors)
        {
            var before = detector.State;
            detector.Look(picture.Luma(roi));
            if (detector.State is { } state && state != before)
            {
                sender.Event(
                    new(node, camera.View, detector.Type, settings.LoggedName is { } name ? [state, name] : [state]),
                    picture.Time);
                if (detector.WantsPictures)
                    SendRecent(settings);
            }

            if (hasRoom && detector.TestImages.Count > 0)
                sender.TestImages(camera, picture, roi, detector.TestImages);
        }

        if (outpost?.Look(picture) == true)
            SendRecent(outpost.Settings);
        if (hasRoom && camera.SendsContinuously && firstUnsent < count)
            sender.Picture(pictureText, camera, painter.Mark(picture), MessagePriority.Sample);
    }

    /// <summary>The camera has broken off, perhaps in the middle of a frame.</summary>
    public void Interrupt()
    {
        firstUnsent = count;
        outpost?.EndEvent();
    }

    public void Dispose() => outpost?.Dispose();

    // No frame goes twice when events follow closely.
    private void SendRecent(DetectorSettings settings)
    {
        if (settings.SendFrames != SendFrames.OnEvent || settings.SendCount == 0)
            return;
        for (var index = Math.Max(firstUnsent, count - Math.Min(settings.SendCount, recent.Length)); index < count; index++)
            sender.Picture(pictureText, camera, painter.Mark(recent[index % recent.Length]), MessagePriority.Picture);
        firstUnsent = count;
    }
}
