using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>Finds zones that nothing can enter, and settings that wait for an object to enter one.</summary>
internal static class ZoneChecks
{
    private static readonly (string Section, string Loss)[] Requirers =
    [
        ("review.alerts", "the camera raises no alert"),
        ("review.detections", "the camera lists no detection"),
        ("snapshots", "the camera stores no snapshot"),
        ("mqtt", "the camera publishes no snapshot"),
    ];

    /// <param name="written">The same camera as nodes, after it has inherited.</param>
    /// <param name="camera">With its zones that are turned off.</param>
    public static void Check(CameraConfig camera, Mapping written, ProblemList problems)
    {
        if (!camera.Enabled)
            return;
        bool HasNoArea(ZoneConfig zone) => !zone.HasAreaIn(camera.Detect.Width, camera.Detect.Height);
        foreach (var (name, _) in camera.Zones.Where(zone => zone.Value.Enabled && HasNoArea(zone.Value)))
        {
            if (written.Section("zones")?.Section(name)?["coordinates"] is { } outline)
                problems.Warn(outline.Place, "This outline encloses no part of the picture, so nothing enters the zone.");
        }

        var filters = written.Section("objects")?.SectionsOf("filters") ?? [];
        var lists = Requirers.Where(each => written.Flag($"{each.Section}.enabled") != false)
            .Select(each => (Names: written.Words($"{each.Section}.required_zones").ToList(), each.Loss))
            .Concat(filters.Select(filter => (Names: filter.Words("zones").ToList(), Loss: "such objects are ignored")));
        foreach (var (names, loss) in lists)
        {
            // A zone that the camera lacks has been reported.
            var zones = names.Select(name => camera.Zones.GetValueOrDefault(name.Text)).OfType<ZoneConfig>().ToList();
            if (zones.Count > 0 && zones.TrueForAll(zone => !zone.Enabled || HasNoArea(zone)))
                problems.Warn(names[0].Place, $"Every zone that is named here is turned off or has no area, so {loss}.");
        }
    }
}
