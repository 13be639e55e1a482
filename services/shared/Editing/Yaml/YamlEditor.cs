using Egret.Config.Yaml;

namespace Egret.Editing.Yaml;

/// <summary>
/// Brings a text to say what is wanted, by the smallest edits. It mends the first difference, reads the text again and
/// repeats, so the result is proven by the config's own reader, and what an edit does to an alias is put right as well.
/// </summary>
internal sealed class YamlEditor(YamlDocument document)
{
    private const int MostSteps = 2000;

    // Each step reads the whole text, so a large file gets fewer.
    private const long MostCharactersRead = 64 << 20;

    private readonly Splicer splicer = new(document);

    /// <exception cref="EditRefusedException">The text is written in a way that no edit here fits.</exception>
    public static YamlDocument Apply(YamlDocument document, Mapping wanted)
    {
        var steps = Math.Min(MostSteps, MostCharactersRead / (document.Text.Length + 1));
        while (!YamlDocument.Same(document.Values, wanted))
        {
            if (steps-- == 0)
                throw new EditRefusedException("These are too many changes for a file of this size. Save fewer at a time.");
            document = YamlDocument.Parse(new YamlEditor(document).Step(wanted))
                ?? throw new EditRefusedException(
                    "The way that this part is written keeps it from being changed by key. Edit the YAML.");
        }

        return document;
    }

    private string Step(Mapping wanted) => document.Syntax is { } root
        ? MendMapping(null, root, document.Values, wanted)
        : splicer.Begin(wanted);

    private string Mend(Entry entry, Node have, Node want) => (entry.Value, have, want) switch
    {
        (CollectionSyntax written, Mapping had, Mapping map) => MendMapping(entry, written, had, map),
        // Emptied key by key, it keeps the comments between them.
        (CollectionSyntax { IsFlow: false } written, Mapping had, { IsNull: true }) =>
            MendMapping(entry, written, had, new(want.Place)),
        (CollectionSyntax written, Sequence had, Sequence { Items.Count: > 0 } list) => MendList(written, had, list),
        (AliasSyntax alias, Mapping had, Mapping map) when had.Entries.Keys.All(map.Has) => splicer.Merge(entry, alias),
        _ => splicer.Replace(entry, want),
    };

    private string MendMapping(Entry? holder, CollectionSyntax written, Mapping have, Mapping want)
    {
        var own = written.Entries.Where(entry => !entry.IsMerge).ToDictionary(entry => entry.Key!.Text, have.Entries.Comparer);
        foreach (var (key, entry) in own)
        {
            if (want.Entries.TryGetValue(key, out var value) && !YamlDocument.Same(have.Entries[key], value))
                return Mend(entry, have.Entries[key], value);
        }

        // An empty pair of braces gives way to lines.
        if (holder is not null && written is { Entries.Count: 0, InFlow: false })
            return splicer.Replace(holder, want);
        foreach (var (key, value) in want.Entries.Where(entry => !own.ContainsKey(entry.Key)))
        {
            if (!have.Entries.TryGetValue(key, out var merged) || !YamlDocument.Same(merged, value))
                return splicer.Insert(written, written.Entries.Count, key, value);
        }

        // A key that comes through a merge can only go with the merge. The next steps write out the others.
        var gone = have.Entries.Keys.First(key => !want.Has(key));
        var doomed = own.GetValueOrDefault(gone) ?? written.Entries.First(entry => entry.IsMerge);
        return holder is { Key: null } && written is { IsFlow: false, Entries.Count: 1 }
            ? splicer.Replace(holder, want)
            : splicer.Remove(written, doomed);
    }

    private string MendList(CollectionSyntax written, Sequence have, Sequence want)
    {
        var index = have.Items.Zip(want.Items, YamlDocument.Same).TakeWhile(same => same).Count();
        return have.Items.Count > want.Items.Count ? splicer.Remove(written, written.Entries[index])
            : have.Items.Count < want.Items.Count ? splicer.Insert(written, index, null, want.Items[index])
            : Mend(written.Entries[index], have.Items[index], want.Items[index]);
    }
}
