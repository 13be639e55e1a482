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
        ("detect.sleep", "true: a quiet camera decodes keyframes only", "every frame is decoded"),
    ];

    public static List<string> Differing(Mapping root) =>
        [.. Differences.Where(
            each => root.Find(each.Key) is null && root.SectionsOf("cameras").Any(camera => camera.Find(each.Key) is null))
            .Select(each => $"{each.Key}: {each.Here} (Frigate: {each.There})")];
}
