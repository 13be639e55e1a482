using System.Globalization;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Edge.Settings;

/// <summary>
/// Reads the keys of one section without reflection. A bad value is reported and replaced by its default, so that all
/// faults come out together, and a key that nobody asks for is an error.
/// </summary>
internal sealed class Section
{
    private readonly Mapping map;
    private readonly ProblemList problems;
    private readonly HashSet<string> known = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<Section> children = [];

    public Section(Node node, ProblemList problems)
    {
        if (node is { IsNull: false } and not Mapping)
            problems.Error(node.Place, "Expected a section of keys with values.");
        (map, this.problems) = (node as Mapping ?? new(node.Place), problems);
    }

    public Place Place => map.Place;

    /// <summary>The values that were read, defaults included.</summary>
    public JsonObject Effective { get; } = [];

    public IEnumerable<string> Keys => map.Entries.Keys;

    public bool Has(string key) => Raw(key) is not null;

    public Node? Raw(string key)
    {
        known.Add(key);
        return map[key];
    }

    public Place PlaceOf(string key) => map.Entries.GetValueOrDefault(key)?.Place ?? Place.Child(key, Place.Line);

    public void Error(string key, string message) => problems.Error(PlaceOf(key), message);

    /// <summary>Warns if the key is written.</summary>
    public void Warn(string key, string message)
    {
        if (Has(key))
            problems.Warn(PlaceOf(key), message);
    }

    public Section Child(string key) => Adopt(Raw(key) ?? new Mapping(PlaceOf(key)), key);

    public Section Adopt(Node node, string shownAs)
    {
        var child = new Section(node, problems);
        children.Add(child);
        Effective[shownAs] = child.Effective;
        return child;
    }

    /// <summary>The sections under a key whose names the user picks.</summary>
    public List<(string Name, Section Section)> Named(string key, int most)
    {
        var parent = Child(key);
        if (parent.map.Entries.Count > most)
            Error(key, $"A node takes at most {most}.");
        return [.. parent.Keys.Take(most).Select(name => (name, parent.Child(name)))];
    }

    /// <param name="parse">Gives null for text that does not fit.</param>
    /// <param name="secret">Whether the value must stay out of the effective settings.</param>
    public T? Parsed<T>(string key, string expected, Func<string, T?> parse, bool secret = false)
        where T : class
    {
        if (Raw(key) is not { } node)
            return null;
        var text = Flatten(node);
        Effective[key] = secret ? "*" : new Source(text ?? "").ToString();
        var value = text is null ? null : parse(text);
        if (value is null)
            Error(key, $"Expected {expected}.");
        return value;
    }

    public string? Text(string key) => Parsed(key, "text", text => text.Contains('\0') ? null : text);

    public bool Flag(string key, bool usual)
    {
        var value = (Raw(key) as Scalar)?.AsBool();
        if (Has(key) && value is null)
            Error(key, "Expected True or False.");
        Effective[key] = value ?? usual;
        return value ?? usual;
    }

    public double? Number(string key, double least, double most, double? usual = null, bool whole = false)
    {
        var value = (Raw(key) as Scalar)?.AsNumber();
        if (Has(key) && !(value >= least && value <= most && (!whole || double.IsInteger(value.Value))))
        {
            Error(key, $"Expected a {(whole ? "whole " : "")}number from {least} to {most}.");
            value = null;
        }

        if ((value ?? usual) is { } shown)
            Effective[key] = shown;
        return value ?? usual;
    }

    public int Whole(string key, int least, int most, int usual) => (int)Number(key, least, most, usual, whole: true)!;

    /// <summary>One of the words, in any letter case.</summary>
    public string? Choice(string key, string? usual, params string[] words)
    {
        var word = Parsed(key, $"one of {string.Join(", ", words)}", text =>
            Array.Find(words, each => each.Equals(text, StringComparison.OrdinalIgnoreCase))) ?? usual;
        if (word is not null)
            Effective[key] = word;
        return word;
    }

    /// <summary>The numbers of a Python tuple such as <c>(1,2),(3,4)</c>, or of a YAML list.</summary>
    public double[]? Tuple(string key, string expected, Func<double[], bool> fits) => Parsed(key, expected, text =>
    {
        var numbers = text.Split(['(', ')', '[', ']', ',', ' ', 'x'], StringSplitOptions.RemoveEmptyEntries)
            .Select(word => double.TryParse(word, CultureInfo.InvariantCulture, out var number) ? number : double.NaN)
            .ToArray();
        return numbers.All(double.IsFinite) && fits(numbers) ? numbers : null;
    });

    /// <summary>Reports each key, here and below, that was never asked for.</summary>
    public void RefuseUnknown()
    {
        const int mostReported = 50;
        foreach (var key in Keys.Where(key => !known.Contains(key)).Take(mostReported))
            Error(key, $"There is no such key here. {Spelling.Suggest(key, known)}");
        children.ForEach(child => child.RefuseUnknown());
    }

    private static string? Flatten(Node node) => node switch
    {
        Scalar { Tag: null } scalar => scalar.Text.Trim(),
        Sequence list when list.Items.ConvertAll(Flatten) is var texts && !texts.Contains(null) => string.Join(',', texts),
        _ => null,
    };
}
