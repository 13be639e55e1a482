using System.Text.RegularExpressions;
using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>The rules that span several keys of a camera.</summary>
internal static partial class CameraChecks
{
    private static readonly string[] ZoneLists =
        ["review.alerts.required_zones", "review.detections.required_zones", "snapshots.required_zones"];

    /// <param name="own">The camera as written, before it inherited.</param>
    public static void Check(string name, Mapping camera, Mapping own, ProblemList problems)
    {
        CheckName(name, camera, problems);
        // Only a warning, since the camera may have footage. The settings pages refuse a new one.
        if (CameraNames.IsReserved(name))
            problems.Warn(camera.Place, CameraNames.WhyReserved(name));
        if (camera["name"] is Scalar other && other.Text != name)
            problems.Warn(other.Place, "A camera's name is its key under cameras, which Egret uses instead.");
        var zones = camera.Section("zones") ?? new(camera.Place);
        foreach (var (zoneName, zone) in zones.Entries)
        {
            CheckName(zoneName, zone, problems);
            if (zone.IsNull || (zone is Mapping keys && keys["coordinates"] is null))
                problems.Error(zone.Place, "The zone has no outline. Add 'coordinates: x,y,x,y,x,y'.");
        }

        foreach (var path in ZoneLists)
        {
            // Frigate lets a global list name zones that only some cameras have, and does not check the list of snapshots.
            var isFault = own.Find(path) is not null && path != ZoneLists[^1];
            CheckZones(camera.Words(path), zones, isFault, problems);
        }

        foreach (var filter in camera.SectionsOf("zones").Append(camera.Section("objects"))
            .SelectMany(owner => owner?.SectionsOf("filters") ?? []))
        {
            CheckZones(filter.Words("zones"), zones, isFault: true, problems);
            CheckOrder(filter, "area", problems);
            CheckOrder(filter, "ratio", problems);
        }

        if (camera.Flag("motion.enabled") == false && camera.Flag("detect.enabled") != false)
            problems.Warn(camera.Find("motion.enabled")!.Place, "Detection starts from motion, so no objects are found either.");
        RetentionChecks.CheckCamera(camera, problems);
    }

    private static void CheckName(string name, Node node, ProblemList problems)
    {
        if (!Name().IsMatch(name))
        {
            problems.Error(
                node.Place, "A name has 1 to 64 letters, digits, _ or -, since it goes into URLs and file names. Rename it.");
        }
    }

    private static void CheckZones(IEnumerable<Scalar> named, Mapping zones, bool isFault, ProblemList problems)
    {
        foreach (var zone in named.Where(zone => zone.Text != "" && !IsSpeltSo(zones, zone.Text)))
        {
            if (isFault)
            {
                problems.Error(
                    zone.Place,
                    $"The camera has no such zone. {(problems.IsFull ? "" : Spelling.Suggest(zone.Text, zones.Entries.Keys))}");
            }
            else
            {
                problems.Warn(zone.Place, "Some camera has no such zone, so nothing enters it there.");
            }
        }
    }

    private static bool IsSpeltSo(Mapping zones, string name) =>
        zones.Entries.IndexOf(name) is >= 0 and var at && zones.Entries.GetAt(at).Key == name;

    private static void CheckOrder(Mapping filter, string measure, ProblemList problems)
    {
        var (least, most) = (filter.Number($"min_{measure}"), filter.Number($"max_{measure}"));
        // An area in pixels and one as a share cannot be compared before the picture's size is known.
        if (least > most && (measure == "ratio" || (least < 1) == (most < 1)))
        {
            problems.Error(
                filter[$"min_{measure}"]!.Place, $"This is more than max_{measure}, so nothing would count. Lower it.");
        }
    }

    [GeneratedRegex(@"\A[A-Za-z0-9_-]{1,64}\z")]
    private static partial Regex Name();
}
