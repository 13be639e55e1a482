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

    public static object Activity(CameraConfig camera, bool motion, IEnumerable<Event> visits, long suspendedUntil) => new
    {
        Motion = motion,
        Objects = visits.Select(Describe),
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

    private static object Describe(Event visit)
    {
        int[] Pixels(Box? box) => box is null
            ? [0, 0, 0, 0]
            : [Whole(box.Left * visit.FrameWidth), Whole(box.Top * visit.FrameHeight),
                Whole(box.Right * visit.FrameWidth), Whole(box.Bottom * visit.FrameHeight)];
        var (latest, best) = (visit.Latest ?? new(), visit.Best ?? new());
        var box = Pixels(latest.Box);
        return new
        {
            visit.Id,
            visit.Camera,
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
            visit.Label,
            SubLabel = visit.SubLabel is ""
                ? null
                : (object?[])[visit.SubLabel, visit.HasSubLabelScore ? EventJson.Rounded(visit.SubLabelScore) : null],
            TopScore = EventJson.Rounded(visit.TopScore),
            FalsePositive = false,
            StartTime = Microseconds.ToSeconds(visit.StartUs),
            EndTime = visit.HasEndUs ? Microseconds.ToSeconds(visit.EndUs) : (double?)null,
            Score = EventJson.Rounded(latest.Score),
            Box = box,
            Area = AreaOf(box),
            Ratio = Math.Round((double)(box[2] - box[0]) / Math.Max(1, box[3] - box[1]), 5),
            Region = Pixels(latest.Region),
            Active = !visit.Stationary,
            visit.Stationary,
            visit.CurrentZones,
            EnteredZones = visit.Zones,
            visit.HasClip,
            visit.HasSnapshot,
            Attributes = new { },
            CurrentAttributes = Array.Empty<string>(),
            MaxSeverity = EventJson.NameOf(visit.Severity),
        };
    }

    private static int Whole(float pixels) => (int)MathF.Round(pixels);

    private static int AreaOf(int[] box) => (box[2] - box[0]) * (box[3] - box[1]);
}
