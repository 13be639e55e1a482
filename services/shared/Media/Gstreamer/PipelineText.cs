using System.Text.RegularExpressions;

namespace Egret.Media.Gstreamer;

/// <summary>A pipeline as the words that <c>gst-launch-1.0</c> takes for arguments. No shell reads them.</summary>
public static partial class PipelineText
{
    public const string Link = "!";

    /// <summary>Double quotes hold a word together and stay in it. Single quotes were for a shell, and go.</summary>
    public static List<string> Words(string text) =>
        [.. Word().Matches(text).Select(word => word.Value is ['\'', .. var inner, '\''] ? inner : word.Value)];

    /// <summary>The items of a list in the config, each linked to the next.</summary>
    public static List<string> Linked(IEnumerable<string> items) =>
    [
        .. items.Select(item => Words(item.Trim().Trim('!'))).Where(words => words.Count > 0)
            .SelectMany(words => words.Prepend(Link)).Skip(1),
    ];

    [GeneratedRegex("""!|'[^']*'|(?:"(?:\\.|[^"\\])*"|\\.|[^\s!"\\])+""")]
    private static partial Regex Word();
}
