using System.Text.RegularExpressions;
using Egret.Config;

namespace Egret.Editing.Secrets;

/// <summary>Knows a secret in YAML by the key before it.</summary>
internal static partial class SecretPatterns
{
    private const string SecretWord = @"(pass(word|wd|phrase)?|pwd?|secret|token|key|authorization|\b(pin|user(name)?|output))";
    private const string Key = $@"({SecretWord}|\b(url|FRIGATE_\w+)): +";

    public static bool NamesSecret(string key) => SecretKey().IsMatch(key);

    /// <summary>In a comment or in broken YAML, where a line's key and the look of a URL are the only signs.</summary>
    public static List<Stretch> InSource(string text) => SecretText.Join(
        Line().Matches(text)
            .SelectMany(line => SecretText.InLine(line.Value).Select(part => part with { Start = line.Index + part.Start }))
            .Concat(SecretText.Found(KeyedValue(), text))
            .Concat(ReadAsSyntax(text)));

    /// <summary>With places counted from the # at <paramref name="hash"/>.</summary>
    public static List<Stretch> InComment(string line, int hash)
    {
        // With no space after it, a # may be part of an unquoted password that starts before it.
        var from = line.AsSpan(hash).StartsWith("# ") ? hash : 0;
        return SecretText.Join(InSource(line[from..])
            .Select(part => (Start: Math.Max(1, part.Start + from - hash), End: part.End + from - hash))
            .Select(part => new Stretch(part.Start, part.End - part.Start)));
    }

    /// <summary>Unquoted passwords whose first character makes them a comment, a tag, an anchor or an alias.</summary>
    public static IEnumerable<Stretch> ReadAsSyntax(string text)
    {
        var marks = AnchorOrAlias().Matches(text).Select(mark => mark.Value).ToHashSet();
        return SecretText.Found(MarkedValue(), text)
            .Where(part => !SecretTag().IsMatch(text, part.Start - 1))
            .Where(part => AnchorOrAlias().Match(text, part.Start - 1, part.Length + 1) is not { Success: true } mark
                || !marks.Contains($"{(mark.Value[0] == '&' ? '*' : '&')}{mark.ValueSpan[1..]}"));
    }

    [GeneratedRegex($@"{SecretWord}\z", RegexOptions.IgnoreCase)]
    private static partial Regex SecretKey();

    [GeneratedRegex(@"\G!(secret|ENV|env_var) ", RegexOptions.IgnoreCase)]
    private static partial Regex SecretTag();

    [GeneratedRegex(".+")]
    private static partial Regex Line();

    [GeneratedRegex(@"[&*][^\s,\]}]+")]
    private static partial Regex AnchorOrAlias();

    [GeneratedRegex($@"{Key}(?!# )[#!&*](?<secret>.+?)(?= +# | *$)", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex MarkedValue();

    [GeneratedRegex(
        $@"{Key}(&\w+ +)?(?!(!secret|!ENV|!env_var) )" +
        """(("(?<secret>.+)"|'(?<secret>.+)')(?= *([#,}\]]|$))|["']?(?<secret>[^\s#*&].*?)(?= +# | *$))""",
        RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex KeyedValue();
}
