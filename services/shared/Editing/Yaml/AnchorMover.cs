using Egret.Config.Yaml;

namespace Egret.Editing.Yaml;

/// <summary>Keeps aliases whole when the text that holds their anchor goes.</summary>
internal sealed class AnchorMover(YamlDocument document)
{
    private static readonly Place Nowhere = new("");

    /// <summary>The text with one anchor within <paramref name="doomed"/> moved to its first alias; null if none must.</summary>
    public string? HandOver(Syntax doomed)
    {
        var inside = doomed.All().Where(syntax => syntax.Anchor is not null).ToHashSet();
        var heir = inside.Count == 0
            ? null
            : document.All.OfType<AliasSyntax>()
                .FirstOrDefault(alias => alias.Start >= doomed.End && inside.Contains(alias.Target));
        return heir is null
            ? null
            : document.Text.With(new Splice(heir.Start, heir.End, $"&{heir.Target.Anchor} {Rendering.Flow(ValueOf(heir))}"));
    }

    /// <summary>Whether a value that takes this one's place takes its anchor too, which it does unless that has moved.</summary>
    public bool IsKept(Syntax old) => old.Anchor is { } name && document.All.Count(syntax => syntax.Anchor == name) == 1;

    private static Node ValueOf(Syntax syntax) => syntax switch
    {
        AliasSyntax alias => ValueOf(alias.Target),
        ScalarSyntax scalar => new Scalar(Nowhere, scalar.Text, !scalar.IsPlain, scalar.Tag),
        CollectionSyntax { IsMapping: false } list =>
            new Sequence(Nowhere, [.. list.Entries.Select(item => ValueOf(item.Value))]),
        _ => SectionOf(((CollectionSyntax)syntax).Entries),
    };

    private static Mapping SectionOf(List<Entry> entries)
    {
        var section = new Mapping(
            Nowhere, entries.Where(each => !each.IsMerge).Select(each => (each.Key!.Text, ValueOf(each.Value))));
        var merged = entries.Where(each => each.IsMerge).SelectMany(each => ValueOf(each.Value).AsList()).OfType<Mapping>();
        foreach (var (key, value) in merged.SelectMany(other => other.Entries))
            section.Entries.TryAdd(key, value);
        return section;
    }
}
