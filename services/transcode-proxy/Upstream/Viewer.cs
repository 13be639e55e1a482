using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.TranscodeProxy.Upstream;

/// <summary>The headers by which the upstream decides what a viewer may see. The proxy has no rights of its own.</summary>
internal sealed class Viewer
{
    private const int MaxHops = 8;

    private static readonly string[] PassedOn =
        ["Authorization", "Cookie", "User-Agent", "Forwarded", "X-Forwarded-For", "X-Real-IP"];

    private readonly Dictionary<string, string> headers;

    /// <param name="relay">Set when the upstream is the gateway in this process.</param>
    public Viewer(HttpContext context, LocalRelay? relay, ProxyConfig signOn)
    {
        var given = context.Request.Headers;
        if (given.GetCommaSeparatedValues("X-Forwarded-For").Length >= MaxHops)
            throw HttpError.BadRequest("The request goes round in a loop. Check TRANSCODE_PROXY_UPSTREAM.");

        // An upstream that trusts this proxy's address, and has no secret to check, would believe a user that anyone made up.
        string?[] user = relay is null && signOn.AuthSecret is null
            ? []
            : [signOn.HeaderMap.User, signOn.HeaderMap.Role, ProxyConfig.SecretHeader];
        headers = PassedOn.Union(user.OfType<string>(), StringComparer.OrdinalIgnoreCase).Where(given.ContainsKey)
            .ToDictionary(name => name, name => string.Join(name == "Cookie" ? "; " : ", ", given[name].ToArray()));
        if (relay is not null)
            headers[LocalRelay.Header] = relay.ValueFor(context);
        else
            headers["X-Forwarded-For"] = $"{given["X-Forwarded-For"]}, {context.Connection.RemoteIpAddress}".TrimStart(',', ' ');
    }

    public void Sign(HttpRequestMessage request)
    {
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);
    }
}
