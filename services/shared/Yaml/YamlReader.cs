using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using ScalarEvent = YamlDotNet.Core.Events.Scalar;

namespace Egret.Config.Yaml;

/// <summary>Turns YAML into nodes that know their lines, within limits of size and depth.</summary>
public sealed class YamlReader
{
    public const int MostDepth = 32;
    public const int MostValues = 500_000;

    private readonly Parser parser;
    private readonly ProblemList problems;
    private readonly Dictionary<AnchorName, (Node Node, long Weight, int Height)> anchors = [];
    private long weight;
    private int deepest;

    private YamlReader(string text, ProblemList problems) => (parser, this.problems) = (new(new StringReader(text)), problems);

    /// <summary>Null when the file cannot be read as keys with values. An empty one has no keys.</summary>
    public static Mapping? Load(string path, ProblemList problems) =>
        TextFile.Read(path, new(path), problems) is { } text ? Parse(text, path, problems) : null;

    /// <inheritdoc cref="Load"/>
    public static Mapping? Parse(string text, string file, ProblemList problems) =>
        YamlText.Prepare(text, file, problems) is { } prepared ? Parse(prepared, file, problems, mayMend: true) : null;

    private static Mapping? Parse(string text, string file, ProblemList problems, bool mayMend)
    {
        var reader = new YamlReader(text, problems);
        try
        {
            return reader.ReadDocument(new(file));
        }
        catch (RefusedException refusal)
        {
            problems.Error(refusal.Place, refusal.Message);
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            if (mayMend && LooseIndentation.Mend(text) is { } mended && mended != text)
                return Parse(mended, file, problems, mayMend: false);
            var line = (int)((error as YamlException)?.Start.Line ?? reader.parser.Current?.End.Line ?? 1);
            YamlText.Explain(text, file, line, error, problems);
        }

        return null;
    }

    private Mapping ReadDocument(Place place)
    {
        Node? root = null;
        parser.Consume<StreamStart>();
        while (parser.TryConsume<DocumentStart>(out var start))
        {
            var document = Read(place, 0);
            parser.Consume<DocumentEnd>();
            if (!document.IsNull && root is not null)
            {
                throw new RefusedException(
                    new(place.File, (int)start.Start.Line), "A second document starts here. Remove the '---'.");
            }

            root = document.IsNull ? root : document;
        }

        return (root ?? new Mapping(place)) as Mapping
            ?? throw new RefusedException(
                new(place.File, 1), "Expected keys with values, such as 'cameras:'. Check that it is the right file.");
    }

    private Node Read(Place place, int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!anchors.TryGetValue(alias.Value, out var anchored))
            {
                throw new RefusedException(
                    place, "The alias has no anchor (&name) above it. If it is text that starts with *, quote it.");
            }

            Count(place, anchored.Weight, depth + anchored.Height);
            return anchored.Node.Copy() with { Place = place };
        }

        var (weightBefore, deepestBefore) = (weight, deepest);
        deepest = depth;
        var start = parser.Consume<NodeEvent>();
        Count(place, 1 + (((start as ScalarEvent)?.Value.Length ?? 0) / 64), depth);
        var tag = start.Tag is { IsEmpty: false, IsNonSpecific: false, IsLocal: true } ? start.Tag.Value : null;
        if (tag is not null && start is not ScalarEvent)
            problems.Error(place, "A tag cannot stand before a list or a section. Remove it.");
        if (start is ScalarEvent { Value: var text } && text.Contains(TextFile.Unreadable))
            problems.Error(place, "This is not UTF-8 text. Save the file as UTF-8.");
        Node node = start switch
        {
            ScalarEvent scalar => new Scalar(place, scalar.Value, scalar.Style != ScalarStyle.Plain, tag),
            SequenceStart => ReadSequence(place, depth),
            _ => ReadMapping(place, depth, start is MappingStart { Style: MappingStyle.Flow }),
        };
        if (!start.Anchor.IsEmpty)
            anchors[start.Anchor] = (node, weight - weightBefore, deepest - depth);
        deepest = Math.Max(deepest, deepestBefore);
        return node;
    }

    private Sequence ReadSequence(Place place, int depth)
    {
        List<Node> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
            items.Add(Read(place.Child($"[{items.Count}]", parser.Current!.Start.Line), depth + 1));
        return new(place, items);
    }

    private Node ReadMapping(Place place, int depth, bool isFlow)
    {
        var map = new Mapping(place);
        List<Node> merged = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var line = parser.Current!.Start.Line;
            if (Read(place, depth + 1) is not Scalar key)
                throw new RefusedException(place, "A value that starts with { must be in quotes.");
            var value = Read(place.Child(key.Text, line), depth + 1);
            if (key is { Text: "<<", Quoted: false })
            {
                merged.AddRange(value.AsList());
            }
            else if (!map.Entries.TryAdd(key.Text, value))
            {
                problems.Error(
                    value.Place, $"This key is also on line {map.Entries[key.Text].Place.Line}. Remove one, or join the two.");
            }
        }

        foreach (var source in merged)
        {
            if (source is not Mapping other)
                problems.Error(source.Place, "Only a section can be merged. Write '<<: *name'.");
            else
                other.Entries.ToList().ForEach(entry => map.Entries.TryAdd(entry.Key, entry.Value));
        }

        // Without quotes, {FRIGATE_X} is a section with one blank key to YAML, and a variable to its author.
        return map.Entries.Count == 1 && map.Entries.GetAt(0) is (var only, { IsNull: true }) && isFlow
            && only.StartsWith("FRIGATE_", StringComparison.Ordinal)
            ? new Scalar(place, $"{{{only}}}", Quoted: true)
            : map;
    }

    private void Count(Place place, long values, int depth)
    {
        deepest = Math.Max(deepest, depth);
        if (depth > MostDepth)
        {
            throw new RefusedException(
                new(place.File, place.Line), $"Values are nested more than {MostDepth} deep. Flatten them.");
        }

        if ((weight += values) > MostValues)
            throw new RefusedException(place, $"The file holds more than {MostValues:N0} values, aliases included. Use fewer.");
    }

    private sealed class RefusedException(Place place, string message) : Exception(message)
    {
        public Place Place => place;
    }
}
