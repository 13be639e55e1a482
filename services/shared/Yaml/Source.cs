using System.Text;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace Egret.Config;

/// <summary>A URL or file path that may hold a password. It prints, and is serialised, with its secrets masked.</summary>
/// <param name="hasVariable">Whether a variable or a secret was filled into it.</param>
[JsonConverter(typeof(TextConverter<Source>))]
public sealed partial class Source(string text, bool hasVariable = false) : IText<Source>
{
    /// <summary>The parts that are masked.</summary>
    public IEnumerable<string> Secrets => Hidden().Select(part => text.Substring(part.Start, part.Length));

    public static Source FromText(string text) => new(text);

    /// <summary>The passwords and keys among ffmpeg's arguments.</summary>
    public static IEnumerable<string> SecretsIn(IReadOnlyList<string> arguments) => arguments.SelectMany(
        (word, at) => at > 0 && SecretText.IsSecretOption(arguments[at - 1]) ? [word] : new Source(word).Secrets);

    /// <summary>Masks each URL in a message, such as a library's exception.</summary>
    public static string MaskUrls(string message) => Url().Replace(message, url => new Source(url.Value).ToString());

    /// <summary>
    /// Takes secrets out of what another program has printed. It may have cut them up or escaped them, so their words go too.
    /// </summary>
    public static string Remove(IEnumerable<string> secrets, string line) => secrets
        .SelectMany(secret => (string[])[secret, Uri.UnescapeDataString(secret), Uri.EscapeDataString(secret)])
        .SelectMany(secret => Word().Matches(secret).Select(word => word.Value).Append(secret))
        .Where(part => part.Length >= 3)
        .OrderByDescending(part => part.Length)
        .Aggregate(line, (rest, part) => rest.Replace(part, "*", StringComparison.Ordinal));

    /// <summary>As the user wrote it, variables filled in: for connecting, and nothing else.</summary>
    public string Reveal() => text;

    public override string ToString()
    {
        var (masked, at) = (new StringBuilder(), 0);
        foreach (var part in Hidden())
        {
            var isLogin = text.AsSpan(0, part.Start).EndsWith("://") && text.AsSpan(part.End).StartsWith('@');
            masked.Append(text, at, part.Start - at).Append(isLogin ? "*:*" : "*");
            at = part.End;
        }

        return masked.Append(text, at, text.Length - at).ToString();
    }

    // A variable that is in no login and no known parameter is likely to be a key in the path.
    private List<Stretch> Hidden() => SecretText.InValue(text) is var found && found.Count == 0 && hasVariable
        ? [.. SecretText.Found(AfterHost(), text)]
        : found;

    [GeneratedRegex(@"(?<![\w+])[\w+]+://\S+")]
    private static partial Regex Url();

    [GeneratedRegex(@"\A\w+://[^/?]*[/?](?<secret>.+)")]
    private static partial Regex AfterHost();

    [GeneratedRegex(@"\w{3,}")]
    private static partial Regex Word();
}
