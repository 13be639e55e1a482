using Egret.Config;
using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.ConfigBuilder.Compiling;

/// <summary>Lays a camera over its template. A template is laid over its own in just the same way.</summary>
internal sealed class Templates(Variables variables, ProblemList problems)
{
    private const int MostLevels = 32;

    private readonly Dictionary<string, (string File, Mapping? Written)> files = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, Mapping?> expanded = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> chain = [];
    private long weight;

    public void Load(IEnumerable<(string File, Mapping? Written)> templates)
    {
        foreach (var (file, written) in templates)
        {
            var name = Path.GetFileNameWithoutExtension(file);
            if (!files.TryAdd(name, (file, written)))
                problems.Error(new(file, 1), $"{files[name].File} gives a template of the same name. Remove one.");
        }

        // One that no camera uses yet must not hide a cycle.
        foreach (var (name, template) in files)
            Find(name, new(template.File));
    }

    /// <summary>The camera in the config's own syntax, or null if its template is at fault.</summary>
    public Mapping? Expand(Mapping written)
    {
        var own = (Mapping)written.Copy();
        var template = own.Take("template") ?? own.Take("extends");
        var (url, deep) = (own.Take("rtsp_url"), IsDeep(own.Take("merge")));
        own.Take("name");
        switch (own.Take("frigate"))
        {
            case Mapping frigate:
                own = frigate.Over(own);
                break;
            case { } other:
                problems.Error(other.Place, "Expected sections of the camera's config, such as 'zones:'.");
                break;
        }

        var under = template switch
        {
            null or Scalar { Text: "" } => new Mapping(own.Place),
            _ => Find((variables.Fill(template) as Scalar)?.Text.Trim() ?? "", template.Place),
        };
        if (under is null || !Afford(under, written.Place))
            return null;
        var camera = deep
            ? own.Over(under)
            : new Mapping(own.Place, under.Entries.Concat(own.Entries).Select(each => (each.Key, each.Value.Copy())));
        if (url is not (null or Scalar { Text: "" }))
            PlaceUrl(url, camera, own);
        return camera with { Place = written.Place };
    }

    private bool IsDeep(Node? merge)
    {
        var how = merge is null ? "replace" : (merge as Scalar)?.Text.ToLowerInvariant();
        if (how is not ("deep" or "replace"))
            problems.Error(merge!.Place, "Expected deep or replace.");
        return how == "deep";
    }

    private bool Afford(Mapping template, Place place)
    {
        if (weight > YamlReader.MostValues)
            return false;
        if ((weight += template.Weight()) > YamlReader.MostValues)
        {
            problems.Error(
                place, $"With this, the templates expand to more than {YamlReader.MostValues:N0} values. Use global sections.");
        }

        return true;
    }

    private Mapping? Find(string name, Place blame)
    {
        if (expanded.TryGetValue(name, out var known))
            return known;
        if (!files.TryGetValue(name, out var template))
        {
            problems.Error(
                blame,
                $"There is no template {ProblemList.Quote(name)} in templates/. {Spelling.Suggest(name, files.Keys)}");
        }
        else if (chain.FindIndex(each => each.Equals(name, StringComparison.OrdinalIgnoreCase)) is >= 0 and var start)
        {
            problems.Error(blame, $"The templates form a cycle: {string.Join(" -> ", chain[start..])} -> {name}. Break it.");
        }
        else if (chain.Count >= MostLevels)
        {
            problems.Error(blame, $"Templates extend each other more than {MostLevels} deep. Join some.");
        }
        else
        {
            chain.Add(name);
            expanded[name] = template.Written is null ? null : Expand(template.Written);
            chain.RemoveAt(chain.Count - 1);
        }

        return expanded.GetValueOrDefault(name);
    }

    private void PlaceUrl(Node url, Mapping camera, Mapping own)
    {
        if (own.Find("ffmpeg.inputs")?.AsList() is [var mine, ..]
            && (mine is Mapping keys ? keys["path"] : mine) is { IsNull: false })
        {
            problems.Warn(url.Place, "The camera's own ffmpeg.inputs has a path, which is used instead.");
            return;
        }

        camera.Offer("ffmpeg.inputs", new Sequence(url.Place, []));
        if (camera.Section("ffmpeg") is not { } ffmpeg)
            return;
        var listed = ffmpeg["inputs"]!.AsList();
        var first = (listed is [Mapping input, ..] ? input : null) ?? new Mapping(url.Place);
        first["path"] = url;
        ffmpeg["inputs"] = new Sequence(ffmpeg["inputs"]!.Place, [first, .. listed.Skip(1)]);
    }
}
