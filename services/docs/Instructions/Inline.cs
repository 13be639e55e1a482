using System.Text.RegularExpressions;

namespace Egret.Docs.Instructions;

/// <summary>Text made fit for Markdown and MDX alike.</summary>
internal static partial class Inline
{
    public static string Escape(string text) => Markup().Replace(text.ReplaceLineEndings(" "), @"\$0");

    public static string Bold(params IEnumerable<string> labels) => $"**{string.Join(" > ", labels.Select(Escape))}**";

    public static string Code(string text)
    {
        var line = text.ReplaceLineEndings(" ").Trim();
        var ticks = new string('`', Ticks().Matches(line).Select(run => run.Length).DefaultIfEmpty().Max() + 1);
        return line == "" ? "nothing" : ticks.Length == 1 ? $"`{line}`" : $"{ticks} {line} {ticks}";
    }

    // An underscore within a word is no emphasis.
    [GeneratedRegex(@"[\\`*{}\[\]<]|(?<![\p{L}\d])_|_(?![\p{L}\d])")]
    private static partial Regex Markup();

    [GeneratedRegex("`+")]
    private static partial Regex Ticks();
}
