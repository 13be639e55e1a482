using Egret.Config;
using Egret.Gateway.Http;
using Egret.Platform;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;

namespace Egret.Gateway.Tls;

/// <summary>Sends plain HTTP on to HTTPS, but not that of supervisors, of a trusted proxy, or of this process itself.</summary>
internal sealed class HttpsRedirect(LiveConfig config, Origins origins, LocalRelay relay) : IMiddleware
{
    private static readonly string[] ForSupervisors = ["/livez", "/readyz", "/healthz", "/metrics"];

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (request.IsHttps
            || config.Current.Tls is not { Enabled: true, Redirect: true }
            || ForSupervisors.Contains(request.Path.Value)
            || relay.IsRelayed(context)
            || origins.IsFromProxy(context))
        {
            return next(context);
        }

        if (!request.Host.HasValue)
            return HttpError.Result(StatusCodes.Status400BadRequest, "Use HTTPS, on this same port.").ExecuteAsync(context);

        // Not permanent: a browser would remember that after TLS is turned off again.
        var host = new HostString(request.Host.Host, request.Host.Port ?? 80);
        var secure = UriHelper.BuildAbsolute("https", host, path: request.Path, query: request.QueryString);
        return TypedResults.Redirect(secure, preserveMethod: true).ExecuteAsync(context);
    }
}
