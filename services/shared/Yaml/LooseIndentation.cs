using System.Text.RegularExpressions;

namespace Egret.Config.Yaml;

/// <summary>
/// Python's parsers, for which these files were written, let a bracketed list or a quoted text run on at any
/// indentation, and blank lines hold tabs. YAML itself does not, so such a file is put right before a second try.
/// </summary>
internal static partial class LooseIndentation
{
    /// <summary>The text with the same lines, indented as YAML wants; null if a bracket or a quote never closes.</summary>
    public static string? Mend(string text)
    {
        var lines = text.Split('\n');
        var (depth, quote, indent) = (0, '\0', 0);
        for (var number = 0; number < lines.Length; number++)
        {
            var line = lines[number];
            if (depth > 0 || quote != 0)
            {
                lines[number] = new string(' ', indent) + line.TrimStart(' ', '\t');
                Scan(line, ref depth, ref quote);
            }
            else if (line.TrimStart(' ', '\t') is ("" or ['#', ..]) and var rest)
            {
                lines[number] = line.Contains('\t') ? rest : line;
            }
            else if (BeforeValue().Match(line) is { Success: true } start)
            {
                indent = start.Groups["indent"].Length + 1;
                Scan(line[start.Length..], ref depth, ref quote);
            }
        }

        return depth == 0 && quote == 0 ? string.Join('\n', lines) : null;
    }

    private static void Scan(string line, ref int depth, ref char quote)
    {
        for (var at = 0; at < line.Length; at++)
        {
            var (letter, previous) = (line[at], at == 0 ? ' ' : line[at - 1]);
            if (quote == '"' && letter == '\\')
                at++;
            else if (quote != 0)
                quote = letter == quote ? '\0' : quote;
            else if (letter is '"' or '\'' && previous is ' ' or '\t' or '[' or '{' or ',' or ':' or '\'')
                quote = letter;
            else if (letter == '#' && previous is ' ' or '\t')
                return;
            else
                depth = Math.Max(0, depth + (letter is '[' or '{' ? 1 : letter is ']' or '}' ? -1 : 0));
        }
    }

    [GeneratedRegex("""^(?<indent>(?> {0,128}(- {1,8}){0,8}))([\w./-]{1,128}: +)?([&!]\w+ +)?(?=[\[{"'])""")]
    private static partial Regex BeforeValue();
}
