using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>Makes the names in notification rules match what they are meant for, and finds rules that can never send.</summary>
internal sealed class NotificationRuleChecks(Mapping root, Mapping globals, ProblemList problems)
{
    /// <summary>Runs once the cameras have inherited their labels.</summary>
    public void ResolveNames()
    {
        var cameras = NamesUnder([root], "cameras");
        var zones = NamesUnder(root.SectionsOf("cameras").Append(globals), "zones");
        var labels = root.SectionsOf("cameras").Append(globals).SelectMany(camera => camera.Words("objects.track"))
            .Select(label => label.Text).Concat(CocoLabels.All).ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var rule in root.Section("notifications")?.SectionsOf("rules") ?? [])
        {
            Rewrite(rule, "cameras", word => KeysFor(word, cameras) is [_, ..] keys ? keys : UnknownCamera(word, cameras));
            Rewrite(rule, "zones", word => KeysFor(word, zones) is [_, ..] keys ? keys : Refuse(word, "zone", zones));

            // The word itself stays, since a manual event can have any label.
            Rewrite(rule, "labels", word => labels.Contains(word.Text)
                ? [word.Text]
                : [word.Text, .. SingularsOf(word.Text).Where(labels.Contains)]);
        }
    }

    /// <param name="config">Without the zones that are turned off.</param>
    public void WarnOfIdle(EgretConfig config)
    {
        foreach (var (name, rule) in config.Notifications.Rules)
        {
            if (root.Section("notifications")?.Section("rules")?.Section(name) is not { } written)
                continue;
            if (rule.On.Count == 0)
                problems.Warn(written.Place, "The list under 'on:' is empty, so the rule sends nothing.");
            var cameras = CamerasOf(rule, config);
            if (cameras.Count == 0 || !rule.On.Any(trigger => trigger is Trigger.Alert or Trigger.Detection))
                continue;
            foreach (var zone in written.Words("zones").Where(zone => !cameras.Exists(camera => CanEnter(camera, zone.Text))))
                problems.Warn(zone.Place, "On the rule's cameras this zone is missing or turned off, or it has no area.");

            // A plural and its singular have one place.
            foreach (var forms in written.Words("labels").GroupBy(label => label.Place, label => label.Text))
            {
                if (WhyIdle(rule, [.. forms], cameras) is { } cause)
                    problems.Warn(forms.Key, cause);
            }
        }
    }

    private static List<CameraConfig> CamerasOf(NotificationRule rule, EgretConfig config)
    {
        List<CameraConfig> cameras = [.. config.Cameras.Values.Where(camera => rule.IsAbout(camera.Name))];

        // An outpost reports whatever its own model finds.
        if (config is { Hub.Cameras: true, CameraDefaults: var usual }
            && (rule.Cameras.Count == 0 || rule.Cameras.Count > cameras.Count))
        {
            cameras.Add(usual with { Objects = usual.Objects with { Track = [.. usual.Objects.Track, .. CocoLabels.All] } });
        }

        return cameras;
    }

    private static bool CanEnter(CameraConfig camera, string zone) =>
        camera.Zones.GetValueOrDefault(zone)?.HasAreaIn(camera.Detect.Width, camera.Detect.Height) == true;

    private static string? WhyIdle(NotificationRule rule, List<string> forms, List<CameraConfig> cameras)
    {
        bool Has(IEnumerable<string> labels) => labels.Intersect(forms, StringComparer.OrdinalIgnoreCase).Any();
        var tracking = cameras.FindAll(camera =>
            Has(camera.Objects.Track) || (camera.Objects.Unknown && Has([ObjectsConfig.UnknownLabel])));
        if (tracking.Count == 0)
        {
            return "None of the rule's cameras has this label in objects.track, so only a manual event can match it. "
                + Spelling.Suggest(forms[0], cameras.SelectMany(camera => camera.Objects.Track).Distinct());
        }

        return rule.On.Contains(Trigger.Detection) || tracking.Exists(camera => Has(camera.Review.Alerts.Labels))
            ? null
            : "This label is not in review.alerts.labels, so it raises no alert. Add it there, or add detection under 'on:'.";
    }

    private static IEnumerable<string> SingularsOf(string word) => word.ToLowerInvariant() switch
    {
        "people" or "human" or "humans" => ["person"],
        [.. var stem, 'e', 's'] => [stem, $"{stem}e"],
        [.. var stem, 's'] => [stem],
        _ => [],
    };

    private static List<(string Key, string Shown)> NamesUnder(IEnumerable<Mapping> owners, string key) =>
    [
        .. owners.SelectMany(owner => owner.Section(key)?.Entries.AsEnumerable() ?? [])
            .Select(entry => (entry.Key, (entry.Value as Mapping)?.Text("friendly_name") ?? entry.Key)),
    ];

    /// <summary>The key itself, or else the keys of all that the pages call so.</summary>
    private static List<string> KeysFor(Scalar word, List<(string Key, string Shown)> known)
    {
        bool IsLike(string name) =>
            name.Replace('_', ' ').Trim().Equals(word.Text.Replace('_', ' ').Trim(), StringComparison.OrdinalIgnoreCase);
        return known.Exists(each => each.Key == word.Text)
            ? [word.Text]
            : [.. known.Where(each => IsLike(each.Key) || IsLike(each.Shown)).Select(each => each.Key).Distinct()];
    }

    private static void Rewrite(Mapping rule, string key, Func<Scalar, List<string>> names)
    {
        if (rule[key] is not { } list)
            return;
        var items = list.AsList().SelectMany(item => item is Scalar { IsNull: false, Text: not "" } word
            ? names(word).Select(name => (Node)(word with { Text = name, Quoted = true }))
            : [item]);
        rule[key] = new Sequence(list.Place, [.. items]);
    }

    // The hub's cameras are not known until their nodes send. Once Egret runs, one that stays unknown is a fault.
    private List<string> UnknownCamera(Scalar word, List<(string Key, string Shown)> cameras)
    {
        var mayBeOfHub = root["hub"] is not null && root.Flag("hub.cameras") != false
            && word.Text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-');
        if (!mayBeOfHub)
            return Refuse(word, "camera", cameras);
        if (cameras.Take(Spelling.MostCompared).Any(camera => Spelling.IsNear(word.Text, camera.Key)))
        {
            problems.Warn(
                word.Place,
                "The file has no such camera, so only one of the hub's can match. "
                + Spelling.Suggest(word.Text, cameras.Select(camera => camera.Key)));
        }

        return [word.Text];
    }

    private List<string> Refuse(Scalar word, string kind, List<(string Key, string Shown)> known)
    {
        var hint = problems.IsFull ? "" : Spelling.Suggest(word.Text, known.Select(each => each.Key));
        problems.Error(word.Place, $"There is no such {kind}. {hint}");
        return [word.Text];
    }
}
