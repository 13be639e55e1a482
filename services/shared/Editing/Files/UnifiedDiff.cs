using System.Globalization;
using System.Text;
using DiffPlex;
using DiffPlex.Chunkers;
using DiffPlex.Model;

namespace Egret.Editing.Files;

/// <param name="HidesSecrets">Whether a changed line has stars for a secret, so that the patch needs finishing by hand.</param>
public sealed record Patch(string Text, bool HidesSecrets);

/// <summary>One side of a diff.</summary>
/// <param name="SecretLines">What to show for the lines that hold a secret, by their index.</param>
internal sealed record DiffSide(SavedText File, Dictionary<int, string> SecretLines);

/// <summary>
/// A diff for <c>git apply --unidiff-zero</c>. Its context stops short of any line with a secret, so it still applies.
/// </summary>
internal sealed class UnifiedDiff(DiffSide before, DiffSide after)
{
    private const int Context = 3;

    private readonly StringBuilder text = new();
    private bool hidesSecrets;

    public Patch Write(string name)
    {
        var diff = Differ.Instance.CreateDiffs(
            before.File.Text, after.File.Text, false, false, LineEndingsPreservingChunker.Instance);
        if (diff.DiffBlocks.Count == 0)
            return new("", false);
        text.Append(CultureInfo.InvariantCulture, $"--- a/{name}\n+++ b/{name}\n");
        List<DiffBlock> hunk = [];
        foreach (var block in diff.DiffBlocks)
        {
            if (hunk is [.., var last] && !AreClose(last, block))
            {
                WriteHunk(hunk, block.DeleteStartA);
                hunk.Clear();
            }

            hunk.Add(block);
        }

        WriteHunk(hunk, diff.PiecesOld.Count);
        return new(text.ToString(), hidesSecrets);
    }

    private static int EndOf(DiffBlock block) => block.DeleteStartA + block.DeleteCountA;

    private static IEnumerable<int> Between(int start, int end) => Enumerable.Range(start, end - start);

    // A range with no lines is named by the line before it.
    private static string Range(int start, int count) => $"{(count == 0 ? start : start + 1)},{count}";

    private bool IsShown(int line) => !before.SecretLines.ContainsKey(line);

    private bool AreClose(DiffBlock first, DiffBlock second) =>
        second.DeleteStartA - EndOf(first) <= 2 * Context && Between(EndOf(first), second.DeleteStartA).All(IsShown);

    private void WriteHunk(List<DiffBlock> blocks, int limit)
    {
        var (first, last) = (blocks[0], blocks[^1]);
        var leading = Between(0, first.DeleteStartA).Reverse().Take(Context).TakeWhile(IsShown).Count();
        var trailing = Between(EndOf(last), limit).Take(Context).TakeWhile(IsShown).Count();
        var at = first.DeleteStartA - leading;
        var count = EndOf(last) + trailing - at;
        var growth = blocks.Sum(block => block.InsertCountB - block.DeleteCountA);
        text.Append(
            CultureInfo.InvariantCulture, $"@@ -{Range(at, count)} +{Range(first.InsertStartB - leading, count + growth)} @@\n");
        foreach (var block in blocks)
        {
            WriteLines(' ', before, at, block.DeleteStartA);
            WriteLines('-', before, block.DeleteStartA, at = EndOf(block));
            WriteLines('+', after, block.InsertStartB, block.InsertStartB + block.InsertCountB);
        }

        WriteLines(' ', before, at, at + trailing);
    }

    private void WriteLines(char sign, DiffSide side, int start, int end)
    {
        foreach (var index in Between(start, end))
        {
            var line = side.SecretLines.TryGetValue(index, out var starred) ? $"{starred}\n" : side.File.Lines[index];
            hidesSecrets |= starred is not null;
            text.Append(sign).Append(index == 0 && side.File.HasMark ? "\uFEFF" : "").Append(line);
            if (!line.EndsWith('\n'))
                text.Append("\n\\ No newline at end of file\n");
        }
    }
}
