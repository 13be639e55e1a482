using System.Text;
using System.Text.RegularExpressions;
using DiffPlex;
using DiffPlex.Model;
using Egret.Config.Yaml;

namespace Egret.Editing.Files;

/// <summary>A text as an editor saved it: its encoding, its byte order mark, and each line with its own ending.</summary>
internal sealed partial record SavedText(IReadOnlyList<string> Lines, Encoding Encoding, bool HasMark)
{
    public string Text => string.Concat(Lines);

    /// <exception cref="EditRefusedException">Saving the text would not give these bytes again.</exception>
    public static SavedText Of(string text, byte[] bytes, string path)
    {
        // A compressed file is not text itself, and is never saved.
        var isPlain = TextFile.TextOf(bytes, out var encoding) is not null;
        var saved = new SavedText(Line().Split(text), encoding, bytes.AsSpan().StartsWith(encoding.Preamble));
        return !isPlain || saved.ToBytes().AsSpan().SequenceEqual(bytes)
            ? saved
            : throw new EditRefusedException($"{path}: The file has bytes that are not text. Save it as UTF-8.");
    }

    /// <summary>The stretches of lines in which two texts differ. Their lines end in \n.</summary>
    public static IList<DiffBlock> Compare(string before, string after) =>
        Differ.Instance.CreateDiffs(before, after, ignoreWhiteSpace: false, ignoreCase: false, new UnixLines()).DiffBlocks;

    /// <summary>Takes over an edit. Every line that it leaves alone stays as it was, byte for byte.</summary>
    /// <param name="before">This text, line for line, as it was given out for editing.</param>
    public SavedText Edited(string before, string after)
    {
        var usual = Lines.Select(EndingOf).Where(ending => ending != "").CountBy(ending => ending)
            .OrderByDescending(ending => ending.Value).FirstOrDefault().Key ?? "\n";
        var written = after.Split('\n');
        List<string> lines = [];
        var at = 0;
        foreach (var block in Compare(before, after))
        {
            lines.AddRange(Lines.Take(at..block.DeleteStartA));
            lines.AddRange(written.Skip(block.InsertStartB).Take(block.InsertCountB));
            at = block.DeleteStartA + block.DeleteCountA;
        }

        lines.AddRange(Lines.Skip(at));
        var ended = lines.Select((line, index) =>
            index == lines.Count - 1 ? line.TrimEnd('\r', '\n') : EndingOf(line) == "" ? line + usual : line);
        return this with { Lines = [.. ended] };
    }

    public byte[] ToBytes() => [.. HasMark ? Encoding.Preamble : [], .. Encoding.GetBytes(Text)];

    private static string EndingOf(string line) => line[line.TrimEnd('\r', '\n').Length..];

    [GeneratedRegex(@"(?<=\n|\r(?!\n))")]
    private static partial Regex Line();

    private sealed class UnixLines : IChunker
    {
        public IReadOnlyList<string> Chunk(string text) => text.Split('\n');
    }
}
