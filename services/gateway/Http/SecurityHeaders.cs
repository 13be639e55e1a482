using Egret.Config;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway.Http;

internal static class SecurityHeaders
{
    private const string Policy =
        "default-src 'self'; img-src 'self' blob: data:; media-src 'self' blob: {0}; connect-src 'self' {0}; " +
        "worker-src 'self' blob:; object-src 'none'; base-uri 'none'; form-action 'self'";

    public static Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        context.Response.OnStarting(() =>
        {
            var headers = context.Response.Headers;
            headers.XContentTypeOptions = "nosniff";
            headers["Referrer-Policy"] = "same-origin";
            headers.ContentSecurityPolicy = Policy.Replace("{0}", ProxyOrigin(context), StringComparison.Ordinal);
            // Shared caches keep .jpg and .mp4 unless told not to, and would hand them to strangers.
            headers.TryAdd("Cache-Control", "private, no-cache");
            return Task.CompletedTask;
        });
        return next(context);
    }

    private static string ProxyOrigin(HttpContext context)
    {
        var proxy = context.RequestServices.GetRequiredService<LiveConfig>().Current.TranscodeProxy.VodProxyUrl;
        return Uri.TryCreate(proxy, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? $"{url.Scheme}://{url.IdnHost}:{url.Port}"
            : "";
    }
}
