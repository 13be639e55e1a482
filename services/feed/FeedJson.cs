using System.Text.Json;
using Egret.Config;
using Egret.Contracts;
using Egret.Store.Events;

namespace Egret.Feed;

/// <summary>Frigate's payloads. Here a box is left, top, right and bottom in pixels of the detect size.</summary>
internal static class FeedJson
{
    /// <summary>Null for an update that changes nothing that the payload shows.</summary>
    public static string? Of(EventChange change)
    {
        var (before, after) = (Describe(change.Before), Describe(change.After));
        return change.Kind == ChangeKind.Update && Write(before) == Write(after) ? null : Of(change.Kind, before, after);
    }

    public static string Of(ChangeKind kind, object before, object after) =>
        Write(new { Type = kind.ToString().ToLowerInvariant(), Before = before, After = after });

    public static string Write(object value) => JsonSerializer.Serialize(value, EventJson.Options);

    public static object Activity(CameraConfig camera, bool motion, IEnumerable<Event> events, long suspendedUntil) => new
    {
        Motion = motion,
        Objects = events.Select(Describe),
        Config = new
        {
            camera.Enabled,
            Detect = camera.Detect.Enabled,
            Snapshots = camera.Snapshots.Enabled,
            Record = camera.Record.Enabled,
            Audio = false,
            Notifications = camera.Notifications.Enabled,
            NotificationsSuspended = suspendedUntil,
            Alerts = camera.Review.Alerts.Enabled,
            Detections = camera.Review.Detections.Enabled,
        },
    };

    private static object Describe(Event evt)
    {
        int[] Pixels(Box? box) => box is null
            ? [0, 0, 0, 0]
            : [Whole(box.Left * evt.FrameWidth), Whole(box.Top * evt.FrameHeight),
                Whole(box.Right * evt.FrameWidth), Whole(box.Bottom * evt.FrameHeight)];
        var (latest, best) = (evt.Latest ?? new(), evt.Best ?? new());
        var box = Pixels(latest.Box);
        return new
        {
            evt.Id,
            evt.Camera,
            FrameTime = Microseconds.ToSeconds(latest.TimeUs),
            Snapshot = new
            {
                FrameTime = Microseconds.ToSeconds(best.TimeUs),
                Box = Pixels(best.Box),
                Area = AreaOf(Pixels(best.Box)),
                Region = Pixels(best.Region),
                Score = EventJson.Rounded(best.Score),
                Attributes = Array.Empty<string>(),
            },
            evt.Label,
            SubLabel = evt.SubLabel is ""
                ? null
                : (object?[])[evt.SubLabel, evt.HasSubLabelScore ? EventJson.Rounded(evt.SubLabelScore) : null],
            TopScore = EventJson.Rounded(evt.TopScore),
            FalsePositive = false,
            StartTime = Microseconds.ToSeconds(evt.StartUs),
            EndTime = evt.HasEndUs ? Microseconds.ToSeconds(evt.EndUs) : (double?)null,
            Score = EventJson.Rounded(latest.Score),
            Box = box,
            Area = AreaOf(box),
            Ratio = Math.Round((double)(box[2] - box[0]) / Math.Max(1, box[3] - box[1]), 5),
            Region = Pixels(latest.Region),
            Active = !evt.Stationary,
            evt.Stationary,
            evt.CurrentZones,
            EnteredZones = evt.Zones,
            evt.HasClip,
            evt.HasSnapshot,
            Attributes = new { },
            CurrentAttributes = Array.Empty<string>(),
            MaxSeverity = EventJson.NameOf(evt.Severity),
        };
    }

    private static int Whole(float pixels) => (int)MathF.Round(pixels);

    private static int AreaOf(int[] box) => (box[2] - box[0]) * (box[3] - box[1]);
}
