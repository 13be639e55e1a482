namespace Egret.Editing.Yaml;

/// <summary>A value as it is written, and where. <see cref="Start"/> takes in its anchor and its tag.</summary>
internal abstract class Syntax
{
    public int Start { get; init; }

    public int End { get; set; }

    public string? Anchor { get; init; }

    /// <summary>Whether it stands between brackets or braces.</summary>
    public bool InFlow { get; init; }

    public bool IsBlank => Start == End;

    /// <summary>Itself and all that is written within it, keys too, in order.</summary>
    public IEnumerable<Syntax> All() => this is CollectionSyntax collection
        ? collection.Entries.SelectMany(entry => (entry.Key?.All() ?? []).Concat(entry.Value.All())).Prepend(this)
        : [this];
}

internal sealed class ScalarSyntax : Syntax
{
    public required string Text { get; init; }

    public string? Tag { get; init; }

    public bool IsPlain { get; init; }

    /// <summary>Where the text starts, after the anchor and the tag.</summary>
    public int BodyStart { get; init; }
}

internal sealed class AliasSyntax : Syntax
{
    public required Syntax Target { get; init; }
}

internal sealed class CollectionSyntax : Syntax
{
    public bool IsMapping { get; init; }

    public bool IsFlow { get; init; }

    public List<Entry> Entries { get; } = [];
}

/// <summary>A key with its value, or an item of a list.</summary>
/// <param name="Start">Of the key, or of the item's dash.</param>
/// <param name="Opening">Just after the colon or the dash.</param>
internal sealed record Entry(ScalarSyntax? Key, Syntax Value, int Start, int Opening)
{
    public int End => Math.Max(Opening, Value.End);

    public bool IsMerge => Key is { Text: "<<", IsPlain: true };
}
