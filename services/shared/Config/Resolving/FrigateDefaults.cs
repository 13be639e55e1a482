using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>Where an absent key means one thing to Egret and another to Frigate.</summary>
internal static class FrigateDefaults
{
    private const string DiskLimit = "until the disk limit";

    private static readonly (string Key, string Here, string There)[] Differences =
    [
        ("detect.enabled", "true", "false, from 0.16"),
        ("record.enabled", "true", "false"),
        ("record.audio", "true", "set by ffmpeg.output_args.record"),
        ("record.continuous.days", DiskLimit, "0"),
        ("record.motion.days", DiskLimit, "0"),
        ("record.alerts.retain.days", DiskLimit, "10"),
        ("record.detections.retain.days", DiskLimit, "10"),
        ("snapshots.enabled", "true", "false"),
        ("snapshots.quality", "70", "60, from 0.18"),
        ("detect.min_initialized", "decided by the object's scores", "half a second's frames"),
        ("detect.stationary.interval", "a minute's frames", "10 seconds' frames"),
        ("detect.sleep", "true: a quiet camera decodes a few frames a second", "every frame is decoded"),
    ];

    // Once any of a camera's days are written, the absent ones are Frigate's.
    private static readonly string[] Days = [.. Differences.Where(each => each.Here == DiskLimit).Select(each => each.Key)];

    public static List<string> Differing(Mapping root) =>
    [
        .. Differences.Where(each => root.Find(each.Key) is null && root.SectionsOf("cameras").Any(
                camera => (Days.Contains(each.Key) ? Days : [each.Key]).All(key => camera.Find(key) is null)))
            .Select(each => $"{each.Key}: {each.Here} (Frigate: {each.There})"),
    ];
}
