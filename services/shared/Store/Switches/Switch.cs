using Egret.Config;

namespace Egret.Store.Switches;

/// <summary>A setting of a camera that can be changed without editing the file. On and off are 1 and 0.</summary>
/// <param name="Name">As in Frigate's topics.</param>
public sealed record Switch(
    string Name, Func<CameraConfig, long> Read, Func<CameraConfig, long, CameraConfig> Write, long Least = 0, long Most = 1)
{
    public static Switch Enabled { get; } = Flag("enabled", each => each.Enabled, (each, on) => each with { Enabled = on });

    public static Switch Detect { get; } =
        Flag("detect", each => each.Detect.Enabled, (each, on) => each with { Detect = each.Detect with { Enabled = on } });

    public static Switch Motion { get; } =
        Flag("motion", each => each.Motion.Enabled, (each, on) => each with { Motion = each.Motion with { Enabled = on } });

    public static Switch Recordings { get; } =
        Flag("recordings", each => each.Record.Enabled, (each, on) => each with { Record = each.Record with { Enabled = on } });

    public static Switch Notifications { get; } = Flag(
        "notifications",
        each => each.Notifications.Enabled,
        (each, on) => each with { Notifications = each.Notifications with { Enabled = on } });

    /// <summary>Until when the camera's alerts are not sent, in seconds since 1970.</summary>
    public static Switch SuspendedUntil { get; } = new("suspended_until", _ => 0, (each, _) => each, Most: long.MaxValue);

    /// <summary>A ceiling on the frames analysed a second; 0 for none.</summary>
    public static Switch FpsLimit { get; } = new(
        "fps_limit",
        _ => 0,
        (each, fps) => fps == 0 ? each : each with { Detect = each.Detect with { Fps = Math.Min(fps, each.Detect.Fps) } },
        Most: int.MaxValue);

    /// <summary>Those with <c>set</c> and <c>state</c> topics.</summary>
    public static IReadOnlyList<Switch> Public { get; } =
    [
        Enabled,
        Detect,
        Motion,
        Recordings,
        Flag(
            "snapshots",
            each => each.Snapshots.Enabled,
            (each, on) => each with { Snapshots = each.Snapshots with { Enabled = on } }),
        Flag(
            "review_alerts",
            each => each.Review.Alerts.Enabled,
            (each, on) => each with { Review = each.Review with { Alerts = each.Review.Alerts with { Enabled = on } } }),
        Flag(
            "review_detections",
            each => each.Review.Detections.Enabled,
            (each, on) => each with { Review = each.Review with { Detections = each.Review.Detections with { Enabled = on } } }),
        Notifications,
        new(
            "motion_threshold",
            each => each.Motion.Threshold,
            (each, value) => each with { Motion = each.Motion with { Threshold = (int)value } },
            Least: 1,
            Most: 255),
        new(
            "motion_contour_area",
            each => each.Motion.ContourArea,
            (each, value) => each with { Motion = each.Motion with { ContourArea = (int)value } },
            Most: 10_000),
    ];

    public bool IsFlag => Most == 1;

    internal static Switch? Find(string name) =>
        Public.Concat([SuspendedUntil, FpsLimit]).FirstOrDefault(each => each.Name == name);

    private static Switch Flag(string name, Func<CameraConfig, bool> read, Func<CameraConfig, bool, CameraConfig> write) =>
        new(name, camera => read(camera) ? 1 : 0, (camera, value) => write(camera, value != 0));
}
