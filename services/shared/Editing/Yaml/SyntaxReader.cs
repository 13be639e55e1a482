using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Egret.Editing.Yaml;

/// <summary>Finds where each value of a text stands. The text must have passed the config's own reader, for its limits.</summary>
internal sealed class SyntaxReader(string text)
{
    private readonly Parser parser = new(new StringReader(text));
    private readonly Dictionary<string, Syntax> anchors = [];

    /// <summary>Null when the text has no keys.</summary>
    public CollectionSyntax? ReadRoot()
    {
        parser.Consume<StreamStart>();
        while (parser.TryConsume<DocumentStart>(out _))
        {
            if (Read(0, inFlow: false) is CollectionSyntax root)
                return root;
            parser.Consume<DocumentEnd>();
        }

        return null;
    }

    /// <param name="opening">Where a value that is left out would start.</param>
    private Syntax Read(int opening, bool inFlow)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            return new AliasSyntax
            {
                Start = (int)alias.Start.Index,
                End = (int)alias.End.Index,
                Target = anchors[alias.Value.Value],
                InFlow = inFlow,
            };
        }

        var start = parser.Consume<NodeEvent>();
        var anchor = start.Anchor.IsEmpty ? null : start.Anchor.Value;
        Syntax syntax = start is Scalar scalar
            ? ReadScalar(scalar, anchor, opening, inFlow)
            : ReadCollection(start, anchor, opening, inFlow);
        if (anchor is not null)
            anchors[anchor] = syntax;
        return syntax;
    }

    private ScalarSyntax ReadScalar(Scalar scalar, string? anchor, int opening, bool inFlow)
    {
        var isPlain = scalar.Style == ScalarStyle.Plain;
        var isBlank = isPlain && scalar.Value == "" && anchor is null && scalar.Tag.IsEmpty;
        var (start, end) = isBlank ? (opening, opening) : ((int)scalar.Start.Index, (int)scalar.End.Index);
        // A block of text ends at the next key.
        while (end > start && text[end - 1] is ' ' or '\n')
            end--;
        return new()
        {
            Start = start,
            BodyStart = Math.Min(end, isBlank ? start : SkipProperties(start)),
            End = end,
            Anchor = anchor,
            InFlow = inFlow,
            Text = scalar.Value,
            Tag = scalar.Tag is { IsEmpty: false, IsNonSpecific: false, IsLocal: true } ? scalar.Tag.Value : null,
            IsPlain = isPlain,
        };
    }

    private CollectionSyntax ReadCollection(NodeEvent start, string? anchor, int opening, bool inFlow)
    {
        var collection = new CollectionSyntax
        {
            Start = opening == 0 ? (int)start.Start.Index : text.SkipSpace(opening),
            Anchor = anchor,
            InFlow = inFlow,
            IsMapping = start is MappingStart,
            IsFlow = start is MappingStart { Style: MappingStyle.Flow } or SequenceStart { Style: SequenceStyle.Flow },
        };
        var at = SkipProperties(collection.Start);
        while (parser.Current is not (MappingEnd or SequenceEnd))
        {
            collection.Entries.Add(collection.IsMapping ? ReadPair(collection.IsFlow) : ReadItem(at, collection.IsFlow));
            at = collection.Entries[^1].End;
        }

        var end = (int)parser.Current.Start.Index;
        parser.MoveNext();
        // In [a: b], the pair is a mapping without braces.
        collection.End = collection.IsFlow && end < text.Length && text[end] == (collection.IsMapping ? '}' : ']') ? end + 1 : at;
        return collection;
    }

    private Entry ReadPair(bool inFlow)
    {
        var written = Read((int)parser.Current!.Start.Index, inFlow);
        var key = written as ScalarSyntax ?? new()
        {
            Start = written.Start,
            BodyStart = written.Start,
            End = written.End,
            Text = ((written as AliasSyntax)?.Target as ScalarSyntax)?.Text ?? "",
        };
        var colon = text.SkipSpace(key.End);
        var opening = colon < text.Length && text[colon] == ':' ? colon + 1 : key.End;
        return new(key, Read(opening, inFlow), key.Start, opening);
    }

    private Entry ReadItem(int after, bool inFlow)
    {
        var start = inFlow ? (int)parser.Current!.Start.Index : text.SkipSpace(after);
        var opening = inFlow ? start : start + 1;
        return new(null, Read(opening, inFlow), start, opening);
    }

    private int SkipProperties(int at)
    {
        while ((at = text.SkipSpace(at)) < text.Length && text[at] is '&' or '!')
            at = text.IndexOfAny([' ', '\t', '\n'], at) is >= 0 and var end ? end : text.Length;
        return at;
    }
}
