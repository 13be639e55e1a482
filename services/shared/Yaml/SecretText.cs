using System.Text.RegularExpressions;

namespace Egret.Config;

/// <summary>A part of a text.</summary>
public readonly record struct Stretch(int Start, int Length)
{
    public int End => Start + Length;
}

/// <summary>
/// Finds passwords and keys in URLs, pipelines and command lines, for everything that shows such text. People type them
/// unescaped, so no character is taken to end one: where its end is in doubt, more is hidden.
/// </summary>
public static partial class SecretText
{
    private const string Reference = @"(\{FRIGATE_\w+\}|\$\{\w+\})";
    private const string UserNames = "user(name|-?id)?|usr|login(use)?|account";
    private const string PasswordNames =
        "pass(word|wd|phrase|code)?|loginpas|pwd?|psw|token|key|secret|private|auth|sig(nature)?|credentials?|streamid";

    private const string Option = @"-\w{0,32}(headers|cookies|pass(word|phrase)?|key|token|secret|streamid)";
    private const string Value = """("(?<secret>([^"\\\n]|\\.)+)"(?!\S)|'(?<secret>[^'\n]+)'(?!\S)|(?<secret>\S+))""";

    /// <summary>Whether the argument after this one of ffmpeg's is a secret.</summary>
    public static bool IsSecretOption(string argument) => WholeOption().IsMatch(argument);

    /// <summary>Whether the text only names a variable, as <c>{FRIGATE_PASSWORD}</c> does.</summary>
    public static bool IsReference(string text) => WholeReference().IsMatch(text);

    /// <summary>The secrets in one value: a URL, or words that may hold some.</summary>
    public static List<Stretch> InValue(string text) =>
        Join(WholeUrl().IsMatch(text) ? InUrl(text, new(0, text.Length)) : InWords(text, spaceEndsUrl: true));

    /// <summary>The secrets in a line of YAML that no parser has read, such as a comment.</summary>
    public static List<Stretch> InLine(string line) => Join(InWords(line, spaceEndsUrl: false));

    /// <summary>In order, with those that overlap joined.</summary>
    public static List<Stretch> Join(IEnumerable<Stretch> found)
    {
        List<Stretch> apart = [];
        foreach (var each in found.Where(each => each.Length > 0).OrderBy(each => each.Start))
        {
            if (apart is [.., var last] && each.Start <= last.End)
                apart[^1] = last with { Length = Math.Max(last.End, each.End) - last.Start };
            else
                apart.Add(each);
        }

        return apart;
    }

    /// <summary>What the pattern's group <c>secret</c> matches.</summary>
    public static IEnumerable<Stretch> Found(Regex pattern, string text) => pattern.Matches(text)
        .Select(match => match.Groups["secret"]).Where(group => !IsReference(group.Value))
        .Select(group => new Stretch(group.Index, group.Length));

    private static List<Stretch> InWords(string text, bool spaceEndsUrl)
    {
        List<Stretch> found = [];
        var (starts, besideUrls) = (UrlStart().Matches(text), text.ToCharArray());
        for (var i = 0; i < starts.Count; i++)
        {
            var url = UrlAt(text, starts[i].Index, i + 1 < starts.Count ? starts[i + 1].Index : text.Length, spaceEndsUrl);
            found.AddRange(InUrl(text, url));
            besideUrls.AsSpan(url.Start, url.Length).Clear();
        }

        return [.. found, .. Found(NamedValue(), new(besideUrls)), .. Found(LoginWithoutScheme(), new(besideUrls))];
    }

    private static Stretch UrlAt(string text, int start, int limit, bool spaceEndsUrl)
    {
        var rest = text.AsSpan(start..limit);
        var before = start == 0 ? ' ' : text[start - 1];
        if (before is '"' or '\'' && rest.LastIndexOf(before) is > 0 and var quote)
            return new(start, quote);
        var inBrackets = !spaceEndsUrl && text.AsSpan(0, start).ContainsAny('[', '{');
        var host = rest.LastIndexOf('@') + 1;
        if ((spaceEndsUrl || inBrackets) && rest[host..].IndexOfAny(' ', '\t', '\n') is >= 0 and var space)
            rest = rest[..(host + space)];
        return new(start, (inBrackets ? rest.TrimEnd(",]}") : rest.TrimEnd()).Length);
    }

    private static IEnumerable<Stretch> InUrl(string text, Stretch place)
    {
        var start = text.IndexOf("://", place.Start, StringComparison.Ordinal) + 3;
        var rest = text[start..place.End];
        var parameters = Parameters(rest);
        return parameters.Append(Login(rest, parameters)).Concat(Found(UnifiToken(), rest))
            .Select(found => found with { Start = start + found.Start });
    }

    private static Stretch Login(string rest, List<Stretch> parameters)
    {
        // Up to the last @, unless the URL plainly starts with its host and that @ is in a parameter's password.
        var at = rest.LastIndexOf('@');
        if (parameters is [var first, ..] && at >= first.Start && StartsWithHost().IsMatch(rest))
            at = rest.LastIndexOf('@', first.Start);
        if (at < 0)
            return new(0, CutOffLogin().IsMatch(rest) ? rest.Length : 0);
        return new(0, IsReference(rest[..at].Split(':', 2)[^1]) ? 0 : at);
    }

    // A password may hold & itself, so it runs to the end, but for parameters that only choose a stream.
    private static List<Stretch> Parameters(string rest)
    {
        List<Stretch> found = [];
        var last = StreamChoice().Match(rest).Index;
        for (var name = Parameter().Match(rest); name.Success;)
        {
            var (start, next) = (name.Index + name.Length, name.NextMatch());
            if (!ReferenceAsValue().IsMatch(rest, start))
            {
                var end = name.Groups["user"].Success && next.Success ? next.Index : Math.Max(start, last);
                if (end > start)
                    found.Add(new(start, end - start));
                if (end >= last)
                    break;
            }

            name = next;
        }

        return found;
    }

    [GeneratedRegex($@"\A{Option}\z", RegexOptions.IgnoreCase)]
    private static partial Regex WholeOption();

    [GeneratedRegex($@"\A{Reference}\z")]
    private static partial Regex WholeReference();

    [GeneratedRegex($@"\G{Reference}(&|\z)")]
    private static partial Regex ReferenceAsValue();

    // go2rtc puts the kind of source before the URL.
    [GeneratedRegex(@"\A\s*(\w+:)?[\w+]+://")]
    private static partial Regex WholeUrl();

    [GeneratedRegex("""(?<![^\s"'=#(\[,|])(\w{1,16}:)?[\w+]{1,16}://""")]
    private static partial Regex UrlStart();

    [GeneratedRegex(@"\A([\w.-]+|(localhost|[\w-]+\.[\w.-]+):\d+)/")]
    private static partial Regex StartsWithHost();

    // Unquoted, YAML ends a value at a comma or " #" in its password, and leaves something that is no port after the colon.
    [GeneratedRegex($@"\A[^/:\[]+:(?!\d+\b|{Reference}|\z)")]
    private static partial Regex CutOffLogin();

    // The other half of such a value, or a URL whose scheme is missing or mistyped.
    [GeneratedRegex("""(?<!\S)[#"'\[{]?(?<secret>\S+)@(?=\d+\.\d+\.\d+\.\d|[\w.-]+(/|:\d))""")]
    private static partial Regex LoginWithoutScheme();

    [GeneratedRegex($"[&;_]?((?<user>{UserNames}|(?<=[?&])u)|{PasswordNames}|(?<=[?&])p) ?=", RegexOptions.IgnoreCase)]
    private static partial Regex Parameter();

    [GeneratedRegex(
        @"([&_](channel|chn?|subtype|stream|port|app|width|height|fps)=(\d{1,5}(\.sdp\??(real_stream)?)?|main|sub|bcs|" +
        @"channel\d+_[a-z]+\.bcs)|#(video|audio|media|backchannel)=\w{1,8})*\z",
        RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex StreamChoice();

    // On UniFi Protect's ports, the path is the password.
    [GeneratedRegex(":744[17]/(?<secret>[^?#]+)")]
    private static partial Regex UnifiToken();

    [GeneratedRegex(
        $@"(({UserNames}|{PasswordNames}) ?= ?|(?<![^\s""']){Option} +){Value}|(authorization|cookie): *(?<secret>.+)",
        RegexOptions.IgnoreCase)]
    private static partial Regex NamedValue();
}
