using Egret.Edge.Pictures;
using Egret.Edge.Settings;
using Egret.ImageZmq;
using Egret.Vision;
using Egret.Vision.Tracking;
using static System.FormattableString;

namespace Egret.Edge.Outposts;

/// <summary>SentinelCam's outpost: publishes a view's pictures, and logs an event for as long as an object moves in it.</summary>
internal sealed class Outpost(
    OutpostSettings settings, NodeSettings node, string view, Layout layout, OverlayPainter painter, OutpostPorts ports, Log log)
    : IDisposable
{
    private const string Info = "INFO";
    private const int RateFrames = 160;
    private const long StillAfterUs = 3_000_000;
    private const long ReportEveryUs = 300_000_000;

    // A watcher acts on an event when it ends, which on a busy street it never would.
    private const long LongestEventUs = 60_000_000;

    private readonly OutpostTracker tracker = new(settings, layout, node.Patience, log);
    private readonly Queue<long> frameTimesUs = [];
    private readonly Dictionary<Track, int> numbers = [];
    private string? eventId;
    private long startedUs, activeUs, reportedUs, ticks, reportedTicks, events;
    private int lastNumber;

    public OutpostSettings Settings => settings;

    /// <returns>Whether an event began.</returns>
    public bool Look(Picture picture)
    {
        var fps = Count(picture.SteadyUs);
        if (settings.PublishCam is not null && ports.Pictures is { HasSubscribers: true } pictures)
        {
            var text = new NodeText(node.Name, view, "jpg", OutpostEvent.FormatTime(picture.Time.DateTime));
            pictures.Send(
                new Header(text.ToString()).ToBytes(), Jpeg.Encode(painter.Mark(picture), layout.Whole, node.JpegQuality));
        }

        var before = events;
        if (tracker.Look(picture) is { } sighting)
            Report(sighting, fps);
        // Looks may be far apart, so the wait runs from the last one and not from the last movement.
        if (!tracker.IsFollowing && picture.SteadyUs - activeUs > StillAfterUs)
            EndEvent();
        return events > before;
    }

    public void EndEvent()
    {
        if (eventId is null)
            return;
        var tasks = numbers.Keys.Select(track => track.Label).Distinct().Where(settings.Tasks.ContainsKey)
            .Select(label => (settings.Tasks[label], 1)).ToList();
        // camwatcher deletes an event that has no task, which only a file that lists tasks can mean.
        if (settings.Tasks.TryGetValue("default", out var usual) || settings.Tasks.Count == 0)
            tasks.Add((usual ?? "default", 2));
        Publish(new(OutpostStep.End, eventId, view) { Tasks = tasks });
        eventId = null;
        numbers.Clear();
    }

    public void Dispose()
    {
        EndEvent();
        tracker.Dispose();
    }

    private void Report(TrackedObjects sighting, double fps)
    {
        if (sighting.SteadyUs - startedUs > LongestEventUs)
            EndEvent();
        if (sighting.Tracks.Any(track => !track.IsAtRest))
        {
            activeUs = sighting.SteadyUs;
            if (eventId is null)
            {
                (eventId, startedUs, events) = (Guid.CreateVersion7().ToString("N"), sighting.SteadyUs, events + 1);
                Publish(
                    new(OutpostStep.Start, eventId, view)
                    {
                        Timestamp = sighting.Time,
                        Fps = fps,
                        CameraSize = (layout.Width, layout.Height),
                    });
            }
        }

        if (eventId is null)
            return;
        foreach (var track in sighting.Tracks)
        {
            if (!numbers.TryGetValue(track, out var number))
                numbers[track] = number = ++lastNumber;
            var box = track.Last.Box.Intersect(Rect.Whole).Scale(layout.Width, layout.Height);
            Publish(new(OutpostStep.Track, eventId, view)
            {
                Timestamp = sighting.Time,
                ObjectId = $"{number}",
                Class = track.Label,
                Box = new((int)box.Left, (int)box.Top, (int)box.Right, (int)box.Bottom),
            });
        }
    }

    /// <returns>Frames a second, lately.</returns>
    private double Count(long timeUs)
    {
        ticks++;
        frameTimesUs.Enqueue(timeUs);
        var firstUs = frameTimesUs.Count > RateFrames ? frameTimesUs.Dequeue() : frameTimesUs.Peek();
        var fps = Math.Round(Math.Min(ticks - 1, RateFrames) * 1e6 / Math.Max(1, timeUs - firstUs), 2);
        if (timeUs - reportedUs >= ReportEveryUs)
        {
            var rate = (ticks - reportedTicks) * 1e6 / (timeUs - reportedUs);
            ports.Publish(Info, Invariant($"fps({ticks}, {tracker.Looks}, {events}, {rate:0.00}, {fps:0.00})"));
            (reportedUs, reportedTicks) = (timeUs, ticks);
        }

        return fps;
    }

    private void Publish(OutpostEvent step) => ports.Publish(Info, step.ToLine());
}
