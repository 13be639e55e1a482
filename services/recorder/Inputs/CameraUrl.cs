using System.Text.RegularExpressions;

namespace Egret.Recorder.Inputs;

/// <summary>A class, so that printing one shows no password.</summary>
internal sealed class Login(string user, string password)
{
    public string User => user;

    public string Password => password;
}

/// <summary>A camera's URL, parted into its address and its login. People type passwords both escaped and as they are.</summary>
internal sealed partial class CameraUrl
{
    private CameraUrl(Uri address, string text, IReadOnlyList<Login> logins) => (Address, Text, Logins) = (address, text, logins);

    /// <summary>Without the login.</summary>
    public Uri Address { get; }

    /// <summary>Without the login, and otherwise as typed: some cameras refuse a path that has been normalised.</summary>
    public string Text { get; }

    /// <summary>The readings to try, in order: there are two when a % may or may not be an escape.</summary>
    public IReadOnlyList<Login> Logins { get; }

    public static bool IsUrl(string path) => path.Contains("://", StringComparison.Ordinal);

    public static CameraUrl Parse(string typed)
    {
        var parts = typed.Trim().Split("://", 2);
        var at = EndOfLogin(parts[^1]);
        var text = $"{parts[0].ToLowerInvariant()}://{parts[^1][(at + 1)..].Replace(" ", "%20", StringComparison.Ordinal)}";
        if (text.Any(char.IsControl) || !Uri.TryCreate(text, UriKind.Absolute, out var address) || address.Host.Length == 0)
            throw InputException.Unusable("The URL cannot be read. Write it as rtsp://user:password@host:port/path.");
        if (at < 0)
            return new(address, text, []);

        var login = parts[1][..at].Split(':', 2);
        var asTyped = new Login(login[0], login.ElementAtOrDefault(1) ?? "");
        var unescaped = new Login(Uri.UnescapeDataString(asTyped.User), Uri.UnescapeDataString(asTyped.Password));
        return new(address, text, unescaped.Password == asTyped.Password ? [unescaped] : [unescaped, asTyped]);
    }

    /// <summary>The login goes along only to the same host, and never from TLS to plain text.</summary>
    public CameraUrl RedirectedTo(string location)
    {
        var next = Parse(IsUrl(location) ? location : new Uri(Address, location).AbsoluteUri);
        var trusted = next.Address.Host == Address.Host && (next.Address.Scheme.EndsWith('s') || !Address.Scheme.EndsWith('s'));
        return next.Logins.Count == 0 && trusted ? new(next.Address, next.Text, Logins) : next;
    }

    /// <summary>With the login escaped, as other programs expect.</summary>
    public string With(Login? login) => login is null ? Text : Text.Insert(
        Text.IndexOf("://", StringComparison.Ordinal) + 3,
        $"{Uri.EscapeDataString(login.User)}:{Uri.EscapeDataString(login.Password)}@");

    // The last @, unless that stands in the path of a URL with no login, or in the value of a query.
    private static int EndOfLogin(string rest)
    {
        var beforeQuery = Query().Match(rest) is { Success: true } query ? rest[..query.Groups[1].Index] : rest;
        return BareHost().IsMatch(rest) ? -1 : beforeQuery.LastIndexOf('@');
    }

    [GeneratedRegex(@"^[\w.-]+/|^[\d.]{7,}:\d+/")]
    private static partial Regex BareHost();

    [GeneratedRegex(@"(?:@[\w.:\[\]-]+|^[\w.-]+:\d+)/[^@?]*(\?)\w+=")]
    private static partial Regex Query();
}
