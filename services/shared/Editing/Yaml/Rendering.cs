using System.Globalization;
using System.Text.RegularExpressions;
using Egret.Config.Yaml;

namespace Egret.Editing.Yaml;

/// <summary>Writes a value for a place within someone's file, the way that a person would.</summary>
internal static partial class Rendering
{
    private const int LongestInlineList = 80;

    public static string Scalar(Scalar scalar, bool inFlow) =>
        scalar.IsNull ? "null" : (scalar.Tag is null ? "" : $"{scalar.Tag} ") + Text(scalar.Text, scalar.Quoted, inFlow);

    /// <param name="isText">Whether it must not pass for a number or a truth value, to readers that tell by its looks.</param>
    public static string Text(string text, bool isText, bool inFlow) =>
        (inFlow ? PlainInFlow() : Plain()).IsMatch(text) && !(isText && Typed().IsMatch(text)) ? text : Quote(text);

    public static string Quote(string text) => $"\"{Escaped().Replace(text, letter => letter.Value switch
    {
        "\"" or "\\" => $"\\{letter.Value}",
        "\n" => "\\n",
        _ => string.Create(CultureInfo.InvariantCulture, $"\\u{(int)letter.Value[0]:X4}"),
    })}\"";

    public static string Key(string key) => Text(key, isText: false, inFlow: true);

    public static string Flow(Node node) => node switch
    {
        Mapping map => $"{{{string.Join(", ", map.Entries.Select(entry => $"{Key(entry.Key)}: {Flow(entry.Value)}"))}}}",
        Sequence list => $"[{string.Join(", ", list.Items.Select(Flow))}]",
        _ => Scalar((Scalar)node, inFlow: true),
    };

    /// <summary>What follows a colon or a dash on the same line, or null if the value needs lines of its own.</summary>
    public static string? Inline(Node node) => node switch
    {
        Scalar scalar => Scalar(scalar, inFlow: false),
        Mapping { Entries.Count: 0 } => "{}",
        Sequence list when list.Items.TrueForAll(item => item is Scalar word && PlainInFlow().IsMatch(word.Text))
            && Flow(list) is { Length: <= LongestInlineList } line => line,
        _ => null,
    };

    /// <summary>The lines of a section or a list, not yet indented.</summary>
    public static IEnumerable<string> Block(Node node, int step) => node is Mapping map
        ? map.Entries.SelectMany(entry => Entry(entry.Key, entry.Value, step))
        : node.AsList().SelectMany(item => Entry(null, item, step));

    /// <param name="key">Null for an item of a list.</param>
    public static IEnumerable<string> Entry(string? key, Node value, int step)
    {
        var head = key is null ? "-" : $"{Key(key)}:";
        return Inline(value) is { } inline ? [$"{head} {inline}"]
            : key is null ? Block(value, step).Select((line, index) => (index == 0 ? "- " : "  ") + line)
            : Block(value, step).Select(line => new string(' ', step) + line).Prepend(head);
    }

    [GeneratedRegex(@"\A(-?[\w/.]|-\w)([\w/.,:@%+=?&~() -]*[\w/.%=)])?\z(?<!: .*)(?<!\A\.\.\..*)")]
    private static partial Regex Plain();

    [GeneratedRegex(@"\A-?[\w/]([\w/. -]*[\w/])?\z")]
    private static partial Regex PlainInFlow();

    [GeneratedRegex(@"\A(true|false|yes|no|on|off|y|n|null|[-+]?[\d._:]+(e[-+]?\d+)?|0x\w+)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Typed();

    [GeneratedRegex(@"[""\\\p{Cc}\u00A0\u2028\u2029\uFEFF\uFFFE\uFFFF]")]
    private static partial Regex Escaped();
}
