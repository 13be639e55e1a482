using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.SignIn;

/// <summary>
/// Stops a page on another site from using the visitor's cookie, or trusted address, to change something or open a websocket.
/// Browsers say where a request comes from, and pages cannot forge that; other programs say nothing, and pass.
/// </summary>
internal static class CrossSiteGuard
{
    public static Task InvokeAsync(HttpContext context, RequestDelegate next) =>
        NeedsGuard(context) && IsCrossSite(context.Request)
            ? HttpError.Result(
                StatusCodes.Status403Forbidden,
                "The request comes from a page on another site. Behind a reverse proxy, pass the Host header on.")
                .ExecuteAsync(context)
            : next(context);

    // No browser adds a Bearer token or a store's key by itself.
    private static bool NeedsGuard(HttpContext context) => Sessions.BearerOf(context.Request) is null
        && !context.Request.Headers.ContainsKey("X-DVRCloud-Key")
        && (context.WebSockets.IsWebSocketRequest || context.Request.Method is not ("GET" or "HEAD" or "OPTIONS"));

    private static bool IsCrossSite(HttpRequest request)
    {
        if (request.Headers["Sec-Fetch-Site"] is [var site])
            return site is not ("same-origin" or "none");
        if (request.Headers.Origin.Count == 0)
            return false;
        return !Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
            || !(Names(request.Host.Value, origin) || Names(request.Headers["X-Forwarded-Host"], origin));
    }

    private static bool Names(string? host, Uri origin) => origin.Authority.Equals(host, StringComparison.OrdinalIgnoreCase)
        || $"{origin.Host}:{origin.Port}".Equals(host, StringComparison.OrdinalIgnoreCase);
}
