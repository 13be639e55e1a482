using System.Net;
using Egret.Config;
using Microsoft.AspNetCore.Http;

namespace Egret.Platform;

/// <summary>Decides who needs no sign-in, on every port that shows cameras.</summary>
public static class OpenAccess
{
    private static readonly string[] ProxyHeaders = ["Forwarded", "X-Forwarded-For", "X-Real-IP"];

    public static bool IsForwarded(IHeaderDictionary headers) => ProxyHeaders.Any(headers.ContainsKey);

    /// <summary>Whether the config gives a way to tell a sign-in proxy from anyone else.</summary>
    public static bool KnowsProxy(EgretConfig config) => config.Proxy.AuthSecret is not null
        || ((config.Proxy.HeaderMap.User ?? config.Proxy.HeaderMap.Role) is not null && config.Auth.TrustedProxies.Count > 0);

    /// <param name="client">Null for a request that a proxy has passed on, since that may come from anywhere.</param>
    public static bool Admits(EgretConfig config, IPAddress? client) =>
        (!config.Auth.Enabled && !KnowsProxy(config)) || Networks.Contain(config.Auth.TrustedNetworks, client);

    /// <summary>
    /// Whether a plain HTTP request may come from a web page whose owner has pointed its name at Egret (DNS rebinding).
    /// Such a page connects directly, so it must name Egret's port. A proxy's clients name none.
    /// </summary>
    public static bool MayBeRebound(AuthConfig auth, HostString host, int localPort)
    {
        var name = host.Host.TrimEnd('.');
        return (host.Port is not (null or 80 or 443) || localPort == 80)
            && !Networks.IsLocalName(name)
            && !auth.AllowedHosts.Contains(name, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Such a request gets nothing without credentials.</summary>
    public static bool MayBeRebound(AuthConfig auth, HttpContext context) => !context.Request.IsHttps
        && !Networks.Contain(auth.TrustedProxies, context.Connection.RemoteIpAddress)
        && MayBeRebound(auth, context.Request.Host, context.Connection.LocalPort);

    public static IResult RebindingRefusal() => HttpError.Result(
        StatusCodes.Status403Forbidden,
        "Without sign-in, plain HTTP is not served under this name. Use the address, or list the name in auth.allowed_hosts.");
}
