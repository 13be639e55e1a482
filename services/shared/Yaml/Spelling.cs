namespace Egret.Config.Binding;

public static class Spelling
{
    internal const int MostCompared = 200;

    /// <summary>The end of a message about a word that is not among <paramref name="known"/>.</summary>
    public static string Suggest(string word, IEnumerable<string> known) =>
        known.Take(MostCompared).MinBy(each => Distance(word, each)) is { } nearest
            ? IsNear(word, nearest) ? $"Did you mean '{nearest}'?" : $"The nearest is '{nearest}'."
            : "There are none.";

    internal static bool IsNear(string word, string other) => Distance(word, other) <= Math.Max(1, other.Length / 3);

    // Edits between two words, a swap of neighbours counting as one.
    private static int Distance(string word, string other)
    {
        const int longest = 48;
        var a = word[..Math.Min(word.Length, longest)].ToLowerInvariant();
        var b = other[..Math.Min(other.Length, longest)].ToLowerInvariant();
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(
                        Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}
