using System.Net;
using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Http;

/// <summary>Where a request comes from. Only the proxies in <c>auth.trusted_proxies</c> may speak for another address.</summary>
internal sealed class Origins(LocalRelay relay, LiveConfig config)
{
    /// <summary>The other end of the connection, which may be a proxy.</summary>
    public IPAddress? PeerOf(HttpContext context) => relay.ClientOf(context);

    public IPAddress ClientOf(HttpContext context) =>
        Networks.ClientBehind(config.Current.Auth.TrustedProxies, PeerOf(context), context.Request.Headers);

    public bool IsFromProxy(HttpContext context) => Networks.Contain(config.Current.Auth.TrustedProxies, PeerOf(context));

    /// <summary>Whether the client itself uses HTTPS.</summary>
    public bool IsSecure(HttpContext context) =>
        IsFromProxy(context) && context.Request.Headers.GetCommaSeparatedValues("X-Forwarded-Proto") is [var scheme, ..]
            ? scheme is "https" or "wss"
            : context.Request.IsHttps;
}
