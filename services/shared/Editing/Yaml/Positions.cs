namespace Egret.Editing.Yaml;

/// <summary>Text to put in place of a stretch.</summary>
internal readonly record struct Splice(int Start, int End, string Text);

/// <summary>Ways around a text whose lines end in \n.</summary>
internal static class Positions
{
    public static int LineStart(this string text, int at) => text.AsSpan(0, at).LastIndexOf('\n') + 1;

    public static int LineEnd(this string text, int at) => text.IndexOf('\n', at) is >= 0 and var end ? end : text.Length;

    public static int Column(this string text, int at) => at - text.LineStart(at);

    public static int LineNumber(this string text, int at) => text.AsSpan(0, at).Count('\n') + 1;

    /// <summary>The next character that is neither white space nor in a comment.</summary>
    public static int SkipSpace(this string text, int at)
    {
        while (at < text.Length && text[at] is ' ' or '\t' or '\n' or '#')
            at = text[at] == '#' ? text.LineEnd(at) : at + 1;
        return at;
    }

    /// <param name="splices">They must not overlap.</param>
    public static string With(this string text, params IEnumerable<Splice> splices)
    {
        var (result, at) = (new System.Text.StringBuilder(), 0);
        foreach (var splice in splices.OrderBy(each => each.Start))
        {
            result.Append(text, at, splice.Start - at).Append(splice.Text);
            at = splice.End;
        }

        return result.Append(text, at, text.Length - at).ToString();
    }
}
