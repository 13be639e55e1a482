using System.Text.RegularExpressions;
using YamlDotNet.Core;

namespace Egret.Config.Yaml;

/// <summary>What is done to YAML as text: before the parser sees it, and when the parser gives up.</summary>
internal static partial class YamlText
{
    public static string? Prepare(string text, string file, ProblemList problems)
    {
        if (text.Length > TextFile.MostBytes)
            problems.Error(new(file), $"The file is larger than {TextFile.MostBytes >> 20} MiB. Check that it is the right one.");
        else if (text.Contains('\0'))
            problems.Error(new(file), "This is not a text file. Check that it is the right one, and save it as UTF-8.");
        else
            return Unpaste(Unix(text.TrimStart('\uFEFF')));
        return null;
    }

    public static void Explain(string text, string file, int line, Exception error, ProblemList problems)
    {
        var tabbed = text.Split('\n').Index().Where(each => TabIndent().IsMatch(each.Item)).ToList();
        foreach (var (index, _) in tabbed.Take(20))
            problems.Error(new(file, index + 1), "The line is indented with a tab, which YAML forbids. Use spaces.");
        if (tabbed.Count > 0)
            return;
        var cause = error is YamlException ? $" ({ProblemList.Sanitize(error.Message).TrimEnd('.')})" : "";
        var fix = cause.Contains("cannot start any token") ? "Put a value that starts with @, % or ` in quotes."
            : cause.Contains("escape character") ? "Put a value with a backslash in single quotes."
            : "Check the indentation, brackets and quotes around this line.";
        problems.Error(new(file, line), $"This is not valid YAML{cause}. {fix}");
    }

    private static string Unix(string text) => text.Replace("\r\n", "\n").Replace('\r', '\n');

    // Copying from a web page turns spaces into no-break ones, and may bring a code fence along.
    private static string Unpaste(string text)
    {
        var plain = Fence().Replace(text, "");
        return plain.Contains('\u00A0') ? BeforeValue().Replace(plain, start => start.Value.Replace('\u00A0', ' ')) : plain;
    }

    [GeneratedRegex(@"^(?>[ \u00A0]*)(-[ \u00A0]+)?([\w.-]+:[ \u00A0]+)?", RegexOptions.Multiline)]
    private static partial Regex BeforeValue();

    [GeneratedRegex(@"^```\w*(?= *$)", RegexOptions.Multiline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"^ *\t[ \t]*[^\s#]")]
    private static partial Regex TabIndent();
}
