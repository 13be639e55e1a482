using System.Text.RegularExpressions;
using Egret.Config;

namespace Egret.Editing.Secrets;

/// <summary>Knows a secret in YAML by the key before it.</summary>
internal static partial class SecretPatterns
{
    private const string SecretWord = @"(pass(word|wd|phrase)?|pwd?|secret|token|key|authorization|\b(pin|user(name)?|output))";
    private const string Key = $@"({SecretWord}|\b(url|FRIGATE_\w+)): +";

    public static bool NamesSecret(string key) => SecretKey().IsMatch(key);

    /// <summary>In a comment or in broken YAML, where a line's key and the look of a URL are all that there is to go by.</summary>
    public static List<Stretch> InSource(string text) => SecretText.Join(
        Line().Matches(text)
            .SelectMany(line => SecretText.InLine(line.Value).Select(part => part with { Start = line.Index + part.Start }))
            .Concat(SecretText.Found(KeyedValue(), text))
            .Concat(ReadAsSyntax(text)));

    /// <summary>Unquoted passwords whose first character makes them a comment, a tag, an anchor or an alias.</summary>
    public static IEnumerable<Stretch> ReadAsSyntax(string text)
    {
        var marks = AnchorOrAlias().Matches(text).Select(mark => mark.Value).ToHashSet();
        return SecretText.Found(MarkedValue(), text)
            .Where(part => AnchorOrAlias().Match(text, part.Start - 1, part.Length + 1) is not { Success: true } mark
                || !marks.Contains($"{(mark.Value[0] == '&' ? '*' : '&')}{mark.ValueSpan[1..]}"));
    }

    [GeneratedRegex($@"{SecretWord}\z", RegexOptions.IgnoreCase)]
    private static partial Regex SecretKey();

    [GeneratedRegex(".+")]
    private static partial Regex Line();

    [GeneratedRegex(@"[&*][^\s,\]}]+")]
    private static partial Regex AnchorOrAlias();

    [GeneratedRegex($@"{Key}[#!&*](?<secret>\S+) *$", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex MarkedValue();

    [GeneratedRegex(
        $@"{Key}(&\w+ +)?(?!(!secret|!ENV|!env_var) )" +
        """("(?<secret>.+)"|'(?<secret>.+)'|["']?(?<secret>[^\s#*&].*?)(?= +# | *$))""",
        RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex KeyedValue();
}
