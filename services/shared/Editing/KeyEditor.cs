using System.Globalization;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Config.Dialects;
using Egret.Config.Yaml;
using Egret.Editing.Yaml;

namespace Egret.Editing;

/// <param name="Path">Keys, and for an item of a list its number from 0.</param>
/// <param name="Value">Null removes the key.</param>
public sealed record KeyChange(IReadOnlyList<string> Path, JsonNode? Value);

/// <summary>
/// Sets and removes keys in a file's text. No other value changes, and no other line unless it shares an anchor.
/// </summary>
internal static class KeyEditor
{
    public static YamlDocument Apply(YamlDocument document, IEnumerable<KeyChange> changes, ConfigEnvironment environment)
    {
        var edited = changes.Aggregate(document, (current, change) =>
            change.Value is null ? Remove(current, change.Path, environment) : Set(current, change.Path, change.Value));
        // With a doods section and no cameras, it would be read as a file of DOODS2's.
        return environment.DialectOf(edited.Values)?.Syntax == ConfigSyntax.Doods
            ? Set(edited, ["cameras"], new JsonObject())
            : edited;
    }

    private static YamlDocument Set(YamlDocument document, IReadOnlyList<string> path, JsonNode value) =>
        Edit(document, path, JsonValues.ToNode(value, document.Values.Place));

    private static YamlDocument Remove(YamlDocument document, IReadOnlyList<string> path, ConfigEnvironment environment)
    {
        if (Find(Expanded(document.Values), path) is null)
        {
            var native = NativeValues.Of(document.Values, environment);
            return Find(native, path) is null ? document : throw new EditRefusedException(
                "This value comes from an older key of Frigate's, such as record.retain. Remove that in the YAML.",
                NameOf(path));
        }

        var above = path.SkipLast(1).ToList();
        var leavesIdleSection = Find(document.Values, above) is Mapping { Entries.Count: 1 } && ModelPath.IsIdleWhenEmpty(above);
        return leavesIdleSection
            ? Remove(Edit(document, above, new Scalar(document.Values.Place, "")), above, environment)
            : Edit(document, path, null);
    }

    private static YamlDocument Edit(YamlDocument document, IReadOnlyList<string> path, Node? value)
    {
        var wanted = (Mapping)document.Values.Copy();
        var expanded = Expanded(wanted);
        Node parent = wanted;
        for (var depth = 1; depth < path.Count; depth++)
        {
            var child = Child(parent, path[depth - 1]);
            // A URL that stands for a camera or an input is written out, to make room for more keys.
            var full = Find(expanded, path.Take(depth));
            if (full is not null && child?.GetType() != full.GetType())
                Put(parent, path, depth - 1, child = full);
            else if (child is null or { IsNull: true })
                Put(parent, path, depth - 1, child = new Mapping(wanted.Place));
            parent = child;
        }

        Put(parent, path, path.Count - 1, value);
        return YamlEditor.Apply(document, wanted);
    }

    private static void Put(Node parent, IReadOnlyList<string> path, int depth, Node? value)
    {
        if (parent is Mapping section)
        {
            section[path[depth]] = value;
        }
        else if (parent is Sequence { Items: var items } && IndexOf(path[depth]) is { } index && index <= items.Count)
        {
            if (index < items.Count)
                items.RemoveAt(index);
            if (value is not null)
                items.Insert(index, value);
        }
        else
        {
            var found = parent is Sequence list ? $"a list of {list.Items.Count}" : "a single value";
            throw new EditRefusedException(
                $"This is {found}, so it has no {ProblemList.Quote(path[depth])}. Set the whole of it.", NameOf(
                    path.Take(depth)));
        }
    }

    private static Mapping Expanded(Mapping written)
    {
        var copy = (Mapping)written.Copy();
        Shorthand.Expand(copy);
        return copy;
    }

    private static Node? Find(Mapping? root, IEnumerable<string> path) => path.Aggregate((Node?)root, Child);

    private static Node? Child(Node? parent, string key) => parent switch
    {
        Mapping section => section.Entries.GetValueOrDefault(key),
        Sequence list when IndexOf(key) is { } index => list.Items.ElementAtOrDefault(index),
        _ => null,
    };

    private static int? IndexOf(string key) =>
        int.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out var index) ? index : null;

    private static string NameOf(IEnumerable<string> path) => string.Join('.', path.Select(ProblemList.Sanitize));
}
