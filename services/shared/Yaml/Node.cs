using System.Globalization;

namespace Egret.Config.Yaml;

/// <summary>A YAML value with its aliases and merges resolved. Under a key, its place is the key's.</summary>
public abstract record Node(Place Place)
{
    /// <summary>A key with nothing after it means the same as no key.</summary>
    public bool IsNull => this is Scalar { Quoted: false, Tag: null, Text: "" or "~" or "null" or "Null" or "NULL" };

    /// <summary>The items of a list; a lone value counts as a list of one.</summary>
    public IReadOnlyList<Node> AsList() => this is Sequence list ? list.Items : IsNull ? [] : [this];

    /// <summary>How many values it holds. Long text counts as several, or copies could multiply it unchecked.</summary>
    public long Weight() => 1 + this switch
    {
        Mapping map => map.Entries.Sum(entry => (entry.Key.Length / 64) + entry.Value.Weight()),
        Sequence list => list.Items.Sum(item => item.Weight()),
        _ => ((Scalar)this).Text.Length / 64,
    };

    public Node Copy() => MapScalars(scalar => scalar);

    /// <summary>A deep copy with each scalar replaced.</summary>
    public Node MapScalars(Func<Scalar, Node> replace) => this switch
    {
        Mapping map => new Mapping(Place, map.Entries.Select(entry => (entry.Key, entry.Value.MapScalars(replace)))),
        Sequence list => new Sequence(Place, [.. list.Items.Select(item => item.MapScalars(replace))]),
        _ => replace((Scalar)this),
    };
}

/// <param name="Tag">A local tag, such as <c>!secret</c>.</param>
public sealed record Scalar(Place Place, string Text, bool Quoted = false, string? Tag = null) : Node(Place)
{
    /// <summary>Whether the text came from a variable or a secret, and so must stay out of messages.</summary>
    public bool IsSecret { get; init; }

    public static Scalar Of(Place place, double number) => new(place, number.ToString(CultureInfo.InvariantCulture));

    public static Scalar Of(Place place, bool flag) => new(place, flag ? "true" : "false");

    public bool? AsBool() => Text.Trim().ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "y" or "1" => true,
        "false" or "no" or "off" or "n" or "0" => false,
        _ => null,
    };

    public double? AsNumber() =>
        double.TryParse(Text.Replace("_", ""), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
            ? number
            : null;
}

public sealed record Sequence(Place Place, List<Node> Items) : Node(Place)
{
    public static Sequence Of(Place place, IEnumerable<string> texts) =>
        new(place, [.. texts.Select(text => new Scalar(place, text))]);
}
