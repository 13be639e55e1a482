using System.Net;
using System.Text.RegularExpressions;
using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.ClipApi.Http;

/// <summary>
/// Where a request came from and what it was addressed to. Anyone can send X-Forwarded headers; only a trusted proxy's count.
/// </summary>
internal sealed partial class RequestAddresses(LiveConfig config)
{
    public IPAddress AddressOf(HttpContext context) =>
        Networks.ClientBehind(config.Current.Auth.TrustedProxies, context.Connection.RemoteIpAddress, context.Request.Headers);

    /// <summary>The URL of <c>/api/v1/clips</c>, as the caller reaches it.</summary>
    public string ClipsUrlFor(HttpContext context)
    {
        var (request, proxied) = (context.Request, IsProxy(context.Connection.RemoteIpAddress));
        string? Forwarded(string name, Regex form) =>
            proxied && request.Headers.GetCommaSeparatedValues($"X-Forwarded-{name}") is [var value, ..] && form.IsMatch(value)
                ? value
                : null;
        var root = config.Current.ClipApi.PublicUrl is { Length: > 0 } given
            ? given
            : $"{Forwarded("Proto", Scheme()) ?? request.Scheme}://{Forwarded("Host", Host()) ?? request.Host.ToUriComponent()}" +
                Forwarded("Prefix", Prefix());
        return $"{root.TrimEnd('/')}/api/v1/clips";
    }

    [GeneratedRegex(@"^https?\z")]
    private static partial Regex Scheme();

    [GeneratedRegex(@"^[A-Za-z0-9._:\[\]-]+\z")]
    private static partial Regex Host();

    [GeneratedRegex(@"^/[A-Za-z0-9._~/%-]*\z")]
    private static partial Regex Prefix();

    private bool IsProxy(IPAddress? address) => Networks.Contain(config.Current.Auth.TrustedProxies, address);
}
