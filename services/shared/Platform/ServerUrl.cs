namespace Egret.Platform;

/// <summary>The parts of a URL such as <c>redis://user:password@host:6379/0</c>. Absent ones are null.</summary>
public sealed class ServerUrl
{
    public required string Scheme { get; init; }

    public required string Host { get; init; }

    public int? Port { get; init; }

    public string? User { get; init; }

    public string? Password { get; init; }

    public string? Path { get; init; }

    public required string Query { get; init; }

    /// <summary>The error never repeats the URL, which may hold a password.</summary>
    public static ServerUrl Parse(string variable, string url, string example, params string[] schemes)
    {
        // People paste passwords unescaped, so the login is cut off at the last @ before anything else is read.
        var (start, at) = (url.IndexOf("://", StringComparison.Ordinal) + 3, url.LastIndexOf('@'));
        var login = start > 2 && at >= start ? url[start..at].Split(':', 2) : [];
        if (start < 3
            || !Uri.TryCreate(login is [] ? url : url[..start] + url[(at + 1)..], UriKind.Absolute, out var uri)
            || !schemes.Contains(uri.Scheme)
            || uri.Host.Length == 0)
        {
            throw new UserErrorException($"{variable} is not a URL such as {example}.");
        }

        static string? Text(string? escaped) => string.IsNullOrEmpty(escaped) ? null : Uri.UnescapeDataString(escaped);
        return new()
        {
            Scheme = uri.Scheme,
            Host = uri.DnsSafeHost,
            Port = uri.Port > 0 ? uri.Port : null,
            User = Text(login.ElementAtOrDefault(0)),
            Password = Text(login.ElementAtOrDefault(1)),
            Path = Text(uri.AbsolutePath.Trim('/')),
            Query = uri.Query,
        };
    }
}
