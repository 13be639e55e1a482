using Egret.Config.Yaml;

namespace Egret.Editing.Yaml;

/// <summary>Single edits of a document's text. Each gives the new text, and follows the layout that is there.</summary>
internal sealed class Splicer(YamlDocument document)
{
    private readonly string text = document.Text;
    private readonly AnchorMover anchors = new(document);

    /// <summary>The file's own step of indentation.</summary>
    private int Step => document.Syntax?.Entries
        .Where(entry => entry.Value is CollectionSyntax { IsMapping: true, IsFlow: false })
        .Select(entry => (int?)(text.Column(((CollectionSyntax)entry.Value).Entries[0].Start) - text.Column(entry.Start)))
        .FirstOrDefault(step => step is >= 1 and <= 8) ?? 2;

    public string Begin(Mapping root) =>
        $"{text}{(text is "" or [.., '\n'] ? "" : "\n")}{string.Join('\n', Rendering.Block(root, Step))}\n";

    public string Replace(Entry entry, Node value)
    {
        var old = entry.Value;
        if (anchors.HandOver(old) is { } prepared)
            return prepared;
        var anchor = anchors.IsKept(old) ? $" &{old.Anchor}" : "";
        var inline = old.InFlow || old is CollectionSyntax { IsFlow: true, Entries.Count: > 0 }
            ? Rendering.Flow(value)
            : Rendering.Inline(value);
        if (old is ScalarSyntax { IsPlain: false, Tag: null } quoted && value is Scalar { Tag: null, Quoted: true } scalar)
            inline = Requote(text[quoted.BodyStart], scalar.Text) ?? inline;
        if (inline is null)
            return ReplaceByLines(entry, anchor, Rendering.Block(value, Step));
        if (old is CollectionSyntax { IsFlow: false })
            return text.With(new Splice(entry.Opening, text.LineEnd(entry.End), $"{anchor} {inline}{CommentOf(entry)}"));
        var colon = entry.Opening == entry.Key?.End ? ":" : "";
        return text.With(new Splice(old.Start, old.End, old.IsBlank ? $"{colon} {inline}" : $"{anchor} {inline}"[1..]));
    }

    /// <summary>Turns an alias into a section that merges it, so that keys can be set beside it.</summary>
    public string Merge(Entry entry, AliasSyntax alias)
    {
        var merge = $"<<: {text[alias.Start..alias.End]}";
        return alias.InFlow ? text.With(new Splice(alias.Start, alias.End, $"{{{merge} }}")) : ReplaceByLines(entry, "", [merge]);
    }

    /// <param name="key">Null for an item of a list.</param>
    public string Insert(CollectionSyntax into, int index, string? key, Node value)
    {
        var entries = into.Entries;
        if (into.IsFlow)
        {
            var written = (key is null ? "" : $"{Rendering.Key(key)}: ") + Rendering.Flow(value);
            var (at, piece) = entries.Count == 0 ? (into.End - 1, written)
                : index == 0 ? (entries[0].Start, $"{written}, ")
                : (entries[index - 1].End, $"{(entries[index - 1].Value.IsBlank ? " " : "")}, {written}");
            return text.With(new Splice(at, at, piece));
        }

        var column = text.Column(entries[0].Start);
        var indent = $"\n{new string(' ', column)}";
        var lines = string.Join(indent, Rendering.Entry(key, value, Step));
        if (index == 0)
            return text.With(new Splice(entries[0].Start, entries[0].Start, lines + indent));
        var previous = entries[index - 1];
        var end = AfterDeeperComments(text.LineEnd(previous.End), column);
        var isSpaced = index > 1 && text.AsSpan()[entries[index - 2].End..previous.Start].Contains("\n\n", default);
        return text.With(new Splice(end, end, (isSpaced ? "\n" : "") + indent + lines));
    }

    public string Remove(CollectionSyntax from, Entry entry)
    {
        // With its last key gone, a section is none that could be merged.
        if (anchors.HandOver(from is { IsFlow: false, Entries.Count: 1 } ? from : entry.Value) is { } prepared)
            return prepared;
        var index = from.Entries.IndexOf(entry);
        if (from.IsFlow)
            return RemoveFromFlow(from, index);
        var (start, end) = (text.LineStart(entry.Start), Math.Min(text.LineEnd(entry.End) + 1, text.Length));
        // It shares its line with a dash, which the next entry moves up to.
        if (!text.AsSpan()[start..entry.Start].IsWhiteSpace())
            return text.With(new Splice(entry.Start, from.Entries[index + 1].Start, ""));
        var leavesTwoBlankLines = text.AsSpan(0, start).EndsWith("\n\n") && (end == text.Length || text[end] == '\n');
        return text.With(new Splice(leavesTwoBlankLines ? start - 1 : start, end, ""));
    }

    private static string? Requote(char quote, string value) => quote switch
    {
        '"' => Rendering.Quote(value),
        '\'' when Rendering.Quote(value).Length == value.Length + 2 => $"'{value.Replace("'", "''", StringComparison.Ordinal)}'",
        _ => null,
    };

    private string RemoveFromFlow(CollectionSyntax from, int index)
    {
        var entry = from.Entries[index];
        var comma = text.SkipSpace(entry.End);
        if (text[comma] == ',')
        {
            var spaces = text.AsSpan(comma + 1).IndexOfAnyExcept(' ');
            return text.With(new Splice(entry.Start, entry.End, ""), new Splice(comma, comma + 1 + spaces, ""));
        }

        var previous = index == 0 ? null : from.Entries[index - 1];
        var takesComma = previous is { Value.IsBlank: false } && !text.AsSpan()[previous.End..entry.Start].Contains('#');
        return text.With(new Splice(takesComma ? previous!.End : entry.Start, entry.End, ""));
    }

    private string ReplaceByLines(Entry entry, string anchor, IEnumerable<string> lines)
    {
        var column = text.Column(entry.Start);
        var indent = $"\n{new string(' ', column + (entry.Key is null ? 2 : Step))}";
        var (comment, body) = (CommentOf(entry), string.Join(indent, lines));
        var written = entry.Key is null && anchor + comment == "" ? $" {body}" : anchor + comment + indent + body;
        return text.With(new Splice(entry.Opening, text.LineEnd(entry.End), written));
    }

    /// <summary>The comment on an entry's own line, with the space before it.</summary>
    private string CommentOf(Entry entry)
    {
        var (start, limit) = entry.Value is CollectionSyntax { IsFlow: false } block
            ? (entry.Opening, block.Entries[0].Start)
            : (entry.End, text.Length);
        var rest = text[start..Math.Min(limit, text.LineEnd(start))];
        return rest.IndexOf('#', StringComparison.Ordinal) is >= 0 and var hash ? rest[rest[..hash].TrimEnd().Length..] : "";
    }

    // Comments that are indented further belong to the entry above them.
    private int AfterDeeperComments(int end, int column)
    {
        while (end < text.Length && text[(end + 1)..text.LineEnd(end + 1)] is var line
            && line.TrimStart(' ') is ['#', ..] comment && line.Length - comment.Length > column)
        {
            end += line.Length + 1;
        }

        return end;
    }
}
