using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace Egret.Config;

/// <summary>A URL or file path that may hold a password. It prints, and is serialised, with its secrets masked.</summary>
[JsonConverter(typeof(TextConverter<Source>))]
public sealed partial class Source(string text) : IText<Source>
{
    public static Source FromText(string text) => new(text);

    /// <summary>As the user wrote it, variables filled in: for connecting, and nothing else.</summary>
    public string Reveal() => text;

    public override string ToString()
    {
        // Parameters in the path or query go first, or an @ in one would be taken for the end of a login.
        var masked = PathAndQuery().Replace(text, tail => SecretParameter().Replace(tail.Value, "$1*"));
        return UnifiToken().Replace(SecretParameter().Replace(UserInfo().Replace(masked, "://*:*@"), "$1*"), "$1*");
    }

    [GeneratedRegex("(?<![:/])/(?!/).*", RegexOptions.Singleline)]
    private static partial Regex PathAndQuery();

    // Up to the last @, since people type passwords with @, / and # unescaped.
    [GeneratedRegex("://.*@", RegexOptions.Singleline)]
    private static partial Regex UserInfo();

    [GeneratedRegex(
        @"((?:user|username|usr|pass|password|passwd|loginpas|pwd|token|key|secret|passphrase|-pw|user-id)\s*=)[^&]*",
        RegexOptions.IgnoreCase)]
    private static partial Regex SecretParameter();

    // On UniFi Protect's ports, the path is the password.
    [GeneratedRegex("(:744[17]/)[^?#]+")]
    private static partial Regex UnifiToken();
}
