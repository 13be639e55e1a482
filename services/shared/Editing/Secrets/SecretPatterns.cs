using System.Text.RegularExpressions;

namespace Egret.Editing.Secrets;

internal readonly record struct Stretch(int Start, int Length)
{
    public int End => Start + Length;
}

/// <summary>Knows a secret by its looks. A reference to one, such as <c>{FRIGATE_PASSWORD}</c>, is none.</summary>
internal static partial class SecretPatterns
{
    private const string SecretWord = @"(pass(word|wd|phrase)?|pwd?|secret|token|key|authorization|\b(pin|user(name)?|output))";

    public static bool NamesSecret(string key) => SecretKey().IsMatch(key);

    public static bool IsReference(string text) => Reference().IsMatch(text);

    /// <summary>The logins and keys in a value that may be a URL, a pipeline or a program's arguments.</summary>
    public static List<Stretch> InValue(string text) => Apart(text, InUrls(text));

    /// <summary>The same in a comment or in broken YAML, where a line's key is all that there is to go by.</summary>
    public static List<Stretch> InSource(string text) => Apart(text, InUrls(text).Concat(Found(KeyedValue(), text)));

    /// <summary>In order, with those that overlap joined.</summary>
    public static List<Stretch> Apart(string text, IEnumerable<Stretch> found)
    {
        List<Stretch> apart = [];
        foreach (var each in found.Where(each => !IsReference(text.Substring(each.Start, each.Length))).OrderBy(
            each => each.Start))
        {
            if (apart is [.., var last] && each.Start <= last.End)
                apart[^1] = last with { Length = Math.Max(last.End, each.End) - last.Start };
            else
                apart.Add(each);
        }

        return apart;
    }

    private static IEnumerable<Stretch> InUrls(string text) =>
        Found(Login(), text).Concat(Found(Parameter(), text)).Concat(Found(UnifiToken(), text));

    private static IEnumerable<Stretch> Found(Regex pattern, string text) =>
        pattern.Matches(text).Select(match => match.Groups["secret"]).Select(group => new Stretch(group.Index, group.Length));

    [GeneratedRegex($@"{SecretWord}\z", RegexOptions.IgnoreCase)]
    private static partial Regex SecretKey();

    // A user's name may stand before a reference to the password.
    [GeneratedRegex(@"\A(([^:]*:)?(\{FRIGATE_\w+\}|\$\{\w+\})|!\w+ .*)\z")]
    private static partial Regex Reference();

    // Up to the last @, since people type passwords with @, / and # unescaped.
    [GeneratedRegex(@"://(?<secret>((?!://).){1,1024})@")]
    private static partial Regex Login();

    [GeneratedRegex(
        """(user|username|usr|pass|password|passwd|loginpas|pwd|token|key|secret|private|passphrase|-pw|user-id) ?= ?""" +
        """("(?<secret>[^"\n]+)"|(?<secret>[^&\s"][^&\s]*)(?<!['"]))|(authorization|cookie): *(?<secret>[^"'\n]+)""",
        RegexOptions.IgnoreCase)]
    private static partial Regex Parameter();

    // On UniFi Protect's ports, the path is the password.
    [GeneratedRegex(""":744[17]/(?<secret>[^?#\s'"]+)""")]
    private static partial Regex UnifiToken();

    [GeneratedRegex(
        $$"""({{SecretWord}}|\b(url|FRIGATE_\w+)): +(&\w+ +)?""" +
        """("(?<secret>.+)"|'(?<secret>.+)'|(?<secret>[^\s"'#*].*?)(?= +#| *$))""",
        RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex KeyedValue();
}
