using System.Net;
using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.SignIn;

/// <summary>Single sign-on: a reverse proxy has checked the user, and names them in headers.</summary>
internal static class ProxySignIn
{
    private const int LongestName = 256;

    /// <summary>Whether the request comes from the sign-in proxy, as far as the config says how to tell.</summary>
    public static bool IsFromProxy(EgretConfig config, IPAddress? peer, IHeaderDictionary headers) =>
        OpenAccess.KnowsProxy(config) && IsProxy(config, peer, headers);

    /// <summary>Null unless the request is the proxy's, and names someone or needs to name nobody.</summary>
    public static Caller? CallerOf(EgretConfig config, IPAddress? peer, IHeaderDictionary headers)
    {
        var (proxy, auth) = (config.Proxy, config.Auth);
        if (!(OpenAccess.KnowsProxy(config) ? IsProxy(config, peer, headers) : NamesUsers(proxy) && !auth.Enabled))
            return null;
        var name = proxy.HeaderMap.User is { } header ? headers[header].ToString().Trim() : "";
        if (name.Length > LongestName || (name is "" && auth.Enabled))
            return null;
        var role = RoleOf(config, proxy.HeaderMap.Role is { } roles ? headers[roles].ToString() : "");
        return new(name is "" ? Caller.Anyone.Name : name, role, Rights.Of(role, null, auth), AuthMethod.Proxy);
    }

    private static bool NamesUsers(ProxyConfig proxy) => (proxy.HeaderMap.User ?? proxy.HeaderMap.Role) is not null;

    private static bool IsProxy(EgretConfig config, IPAddress? peer, IHeaderDictionary headers) =>
        (config.Auth.TrustedProxies.Count == 0 || Networks.Contain(config.Auth.TrustedProxies, peer))
        && (config.Proxy.AuthSecret is not { } secret
            || ConstantTime.AreEqual(headers[ProxyConfig.SecretHeader].ToString(), secret.Reveal()));

    /// <summary>Of several that match, admin wins, then viewer, then the first in the config.</summary>
    private static string RoleOf(EgretConfig config, string header)
    {
        var claimed = header.Split(
            config.Proxy.Separator, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var map = config.Proxy.HeaderMap.RoleMap;
        var given = map.Count == 0 ? claimed : map.Where(role => role.Value.Any(claimed.Contains)).Select(role => role.Key);
        string? Known(IEnumerable<string> names) =>
            Rights.Roles(config.Auth).FirstOrDefault(role => names.Contains(role, StringComparer.OrdinalIgnoreCase));
        // A mapped role that does not exist gives no camera, where the default might give all.
        return Known(given) ?? (map.Count > 0 ? given.FirstOrDefault() : null)
            ?? Known([config.Proxy.DefaultRole]) ?? config.Proxy.DefaultRole;
    }
}
