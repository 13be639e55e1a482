using Egret.Config.Yaml;

namespace Egret.Docs.Instructions;

/// <summary>Works out which pages to visit, and what to do on each, to get what an example's YAML says.</summary>
/// <param name="commented">The lines that end in a comment, from 1. A section that has one is explained in a table.</param>
internal sealed class InstructionPlanner(Ui ui, IReadOnlySet<int> commented)
{
    private static readonly string[] Ordinals = ["first", "second", "third", "fourth", "fifth"];

    private readonly List<PageInstructions> pages = [];
    private readonly List<string> yamlOnly = [];

    /// <summary>Each key that was left out, with the reason.</summary>
    public List<string> Skipped { get; } = [];

    /// <summary>Empty if the forms have none of it.</summary>
    public List<PageInstructions> Plan(Mapping example)
    {
        var root = Setting.Root(ui);
        foreach (var (key, value) in example.Entries)
        {
            if (root.Child(key) is { Key: "cameras" } cameras && value is Mapping named)
            {
                foreach (var (index, camera) in named.Entries.Values.OfType<Mapping>().Index())
                    PlanCamera(cameras.Entry, camera, WordsFor(index, named.Entries.Count));
            }
            else
            {
                PlanKey(root, key, value, camera: null);
            }
        }

        pages.RemoveAll(page => page.Steps.Count == 0);
        if (pages.Count > 0 && yamlOnly.Count > 0)
        {
            var keys = string.Join(", ", yamlOnly.Distinct().Select(Inline.Code));
            PageOf(null, ui.Text("settings.tabs.yaml")).Steps.Add(new ActionStep($"Write {keys} there, as in the example"));
        }

        return pages;
    }

    private static string WordsFor(int index, int count) =>
        count == 1 ? "your camera"
            : index < Ordinals.Length ? $"your {Ordinals[index]} camera"
            : $"your camera number {index + 1}";

    private static string ValueOf(Setting setting, Node value) => value switch
    {
        Scalar { Tag: { } tag } reference => Inline.Code($"{tag} {reference.Text}"),
        Scalar scalar when setting.IsSwitch && scalar.AsBool() is { } on => on ? "on" : "off",
        Scalar scalar => Inline.Code(scalar.Text),
        Sequence { Items: [] } or Mapping { Entries.Count: 0 } => "an empty list",
        Sequence list => string.Join(", ", list.Items.Select(item => ValueOf(setting, item))),
        // Masks by name, of which the form takes the outlines.
        _ => string.Join(
            ", ", ((Mapping)value).Entries.Values.Select(mask => ValueOf(setting, (mask as Mapping)?["coordinates"] ?? mask))),
    };

    private void PlanCamera(Setting setting, Mapping camera, string words)
    {
        if (camera.Section("ffmpeg") is { } ffmpeg && AddableUrls(ffmpeg["inputs"]) is { } urls)
        {
            ffmpeg.Take("inputs");
            var steps = new PageInstructions($"{ui.Text("settings.title")} > {ui.Text("settings.cameras.add")}", null);
            steps.Steps.AddRange(urls.Zip(["url", "subUrl"], (url, field) => new SetField(
                [ui.Text($"add-camera.{field}")], ValueOf(setting, url), ui.Text(
                    field == "url" ? "add-camera.urlHint" : "add-camera.subHint"))));
            steps.Steps.Add(new ActionStep(
                $"Give {words} a {Inline.Bold(ui.Text("add-camera.name"))}, and click {Inline.Bold(ui.Text("add-camera.add"))}"));
            pages.Add(steps);
        }

        foreach (var (key, value) in camera.Entries)
            PlanKey(setting, key, value, words);
    }

    /// <summary>The recorded stream and the analysed one, if the inputs say no more than that.</summary>
    private static List<Node>? AddableUrls(Node? written)
    {
        static bool Has(Mapping input, string role) => input.Words("roles").Any(word => word.Text == role);
        var inputs = written?.AsList().OfType<Mapping>().OrderBy(input => Has(input, "detect")).ToList() ?? [];
        var arePlain = inputs.TrueForAll(
            input => input["path"] is Scalar && input.Entries.Keys.All(key => key is "path" or "roles"));
        return arePlain && (inputs is [_] || (inputs is [var main, var sub] && !Has(main, "detect") && !Has(sub, "record")))
            ? inputs.ConvertAll(input => input["path"]!)
            : null;
    }

    private void PlanKey(Setting level, string key, Node value, string? camera)
    {
        if (FieldOf(level, key, value) is not { } setting)
            return;
        var (page, hasOtherKeys) = ui.PageOf(setting.Key, ofCamera: camera is not null);
        var pageInstructions = PageOf(camera, ui.Text(camera is null ? "settings.tabs.global" : "settings.tabs.cameras"), page);
        pageInstructions.IsTable |= HasComment(value);
        PlanValue(setting, value, hasOtherKeys || !(setting.IsSection || setting.IsNamed) ? [setting.Label] : [],
            pageInstructions.Steps);
    }

    private bool HasComment(Node node) => commented.Contains(node.Place.Line) || node switch
    {
        Mapping section => section.Entries.Values.Any(HasComment),
        Sequence list => list.Items.Exists(HasComment),
        _ => false,
    };

    private void PlanValue(Setting setting, Node value, string[] labels, List<Step> steps)
    {
        var title = Inline.Bold(labels is [] ? [setting.Label] : labels);
        if (setting.IsSection && value is Mapping section)
        {
            if (setting.IsOptional)
                steps.Add(new ActionStep($"Click {Inline.Bold(ui.Text("settings.form.setUp"))} beside {title}"));
            foreach (var (key, inner) in section.Entries)
            {
                if (FieldOf(setting, key, inner) is { } child)
                    PlanValue(child, inner, [.. labels, child.Label], steps);
            }
        }
        else if (setting.IsNamed && value is Mapping named)
        {
            foreach (var (name, inner) in named.Entries)
            {
                steps.Add(new ActionStep(setting.Path == "cameras.zones"
                    ? $"Click {Inline.Bold(ui.Text("settings.areas.addZone"))}, name it {Inline.Code(name)}, and draw it"
                    : $"Add {Inline.Code(name)} to {title}"));
                PlanValue(setting.Entry, inner, [.. labels, name], steps);
            }
        }
        else if (setting.IsListOfSections)
        {
            foreach (var (index, item) in value.AsList().Index())
                PlanValue(setting.Entry, item, [.. labels[..^1], $"{setting.ItemLabel} {index + 1}"], steps);
        }
        else if (!setting.IsSection && !setting.IsNamed && !value.IsNull)
        {
            steps.Add(new SetField(labels, ValueOf(setting, value), setting.Description));
        }
    }

    /// <summary>Null if the forms have no field for it.</summary>
    private Setting? FieldOf(Setting section, string key, Node value)
    {
        var setting = section.Child(key);
        var reason = setting is null ? "it is no key of the config"
            : setting.HasNoEffect ? "it has no effect"
            : setting.IsHidden ? "the forms have no field for it"
            : value.IsNull || value is Scalar { Text: "..." } ? "it has no value"
            : null;
        if (reason is null)
            return setting;
        Skipped.Add($"{value.Place.Key} is left out: {reason}");
        if (setting is { IsHidden: true, HasNoEffect: false, Key: not ("version" or "name") })
            yamlOnly.Add(setting.Key);
        return null;
    }

    private PageInstructions PageOf(string? camera, params string[] path)
    {
        var joined = string.Join(" > ", path.Prepend(ui.Text("settings.title")));
        if (pages.Find(page => page.Path == joined && page.Camera == camera) is { } known)
            return known;
        pages.Add(new(joined, camera));
        return pages[^1];
    }
}
