using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>Finds settings that would do nothing: for labels that are not tracked, or that the model lacks.</summary>
internal sealed class Labels(Mapping root, ProblemList problems)
{
    private static readonly string[] Lists = ["objects.track", "review.alerts.labels", "review.detections.labels"];

    // The default model's labels are in lower case. The user's own may not be.
    private readonly bool lowerCase = root.Find("model.labelmap_path") is null && !Own(root).Any(own => own.Any(char.IsUpper));

    private readonly HashSet<string>? known = root.Find("model.path") is null && root.Find("model.labelmap_path") is null
        ? [.. CocoLabels.All, "motion", ObjectsConfig.UnknownLabel, .. Own(root)]
        : null;

    private readonly Dictionary<Place, string> unknown = [];

    // A global filter is idle only if no camera tracks its label.
    private readonly Dictionary<Place, bool> used = [];

    public void Resolve(Mapping camera, bool isCamera = true)
    {
        var zones = camera.SectionsOf("zones").ToList();
        if (lowerCase)
        {
            foreach (var (section, path) in Lists.Select(path => (camera, path)).Concat(zones.Select(zone => (zone, "objects"))))
                Lower(section, path);
        }

        var tracked = (camera.Find("objects.track") is null
            ? new ObjectsConfig().Track
            : camera.Words("objects.track").Select(word => word.Text))
            .Append(ObjectsConfig.UnknownLabel)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var owner in zones.Append(camera.Section("objects")))
        {
            if (owner?.Section("filters") is not { } filters)
                continue;
            owner["filters"] = new Mapping(
                filters.Place,
                filters.Entries.Select(entry => (lowerCase ? entry.Key.ToLowerInvariant() : entry.Key, entry.Value)));
            foreach (var (label, filter) in filters.Entries)
            {
                Note(filter.Place, tracked.Contains(label));
                // Frigate takes any number, and real files have motion's threshold indented under filters by mistake.
                if (!tracked.Contains(label) && filter is Mapping idle && idle.Number("threshold") > 1 && label == "motion")
                    idle.Take("threshold");
            }
        }

        foreach (var label in camera.Words("objects.track").Where(label => known?.Contains(label.Text) == false))
            unknown[label.Place] = label.Text;
        foreach (var label in zones.SelectMany(zone => zone.Words("objects")))
            Note(label.Place, tracked.Contains(label.Text));
        foreach (var label in Lists.Skip(1).SelectMany(camera.Words).Where(_ => isCamera))
            Note(label.Place, tracked.Contains(label.Text));
    }

    public void WarnOfIdle()
    {
        foreach (var (place, label) in unknown.Take(1000))
        {
            var hint = known!.Take(Spelling.MostCompared).Any(each => Spelling.IsNear(label, each))
                ? $" {Spelling.Suggest(label, known!)}"
                : "";
            problems.Warn(place, $"The default model does not know {ProblemList.Quote(label)}, so it is never found.{hint}");
        }

        foreach (var (place, _) in used.Where(entry => !entry.Value))
            problems.Warn(place, "This label is not under objects.track, so this has no effect.");
    }

    private static IEnumerable<string> Own(Mapping root) =>
        (root.Find("model.labelmap") as Mapping)?.Entries.Values.OfType<Scalar>().Select(label => label.Text) ?? [];

    private static void Lower(Mapping section, string path)
    {
        var last = path.LastIndexOf('.');
        if ((last < 0 ? section : section.Find(path[..last])) is Mapping owner && owner[path[(last + 1)..]] is { } labels)
            owner[path[(last + 1)..]] = labels.MapScalars(label => label with { Text = label.Text.Trim().ToLowerInvariant() });
    }

    private void Note(Place place, bool isTracked) => used[place] = isTracked || used.GetValueOrDefault(place);
}
