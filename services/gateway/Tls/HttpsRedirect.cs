using System.Net;
using Egret.Config;
using Egret.Gateway.Http;
using Egret.Gateway.SignIn;
using Egret.Platform;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.Extensions.Logging;

namespace Egret.Gateway.Tls;

/// <summary>Sends plain HTTP on to HTTPS, but not that of supervisors, of a known proxy, or of this process itself.</summary>
internal sealed partial class HttpsRedirect(
    LiveConfig config, ListenAddress address, Origins origins, LocalRelay relay, ILogger<HttpsRedirect> logger) : IMiddleware
{
    private static readonly string[] ForSupervisors = ["/livez", "/readyz", "/healthz", "/metrics"];

    private bool toldOfProxy;

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var (request, current) = (context.Request, config.Current);
        if (request.IsHttps
            || !address.UsesTls(current.Tls)
            || !current.Tls.Redirect
            || ForSupervisors.Contains(request.Path.Value)
            || relay.IsRelayed(context)
            || origins.IsFromProxy(context)
            || ProxySignIn.IsFromProxy(current, origins.PeerOf(context), request.Headers))
        {
            return next(context);
        }

        // A redirect would lead the proxy's client back to the proxy, or to a port that it cannot reach.
        if (OpenAccess.IsForwarded(request.Headers) || request.Headers.ContainsKey("X-Forwarded-Proto"))
        {
            if (!Interlocked.Exchange(ref toldOfProxy, true))
                LogUnknownProxy(logger, origins.PeerOf(context));
            return Answer(
                StatusCodes.Status400BadRequest,
                "Egret takes only HTTPS here. Have the proxy use that, or list its address under auth.trusted_proxies.");
        }

        if (!request.Host.HasValue)
            return Answer(StatusCodes.Status400BadRequest, "Use HTTPS, on this same port.");

        // Not permanent: a browser would remember that after TLS is turned off again.
        var host = new HostString(request.Host.Host, request.Host.Port ?? 80);
        context.Response.Headers.Location =
            UriHelper.BuildAbsolute("https", host, path: request.Path, query: request.QueryString);
        return Answer(StatusCodes.Status307TemporaryRedirect, $"Egret takes only HTTPS here. Use https://{host}.");

        Task Answer(int status, string message) => HttpError.Result(status, message).ExecuteAsync(context);
    }

    [LoggerMessage(
        LogLevel.Warning,
        "A proxy at {Proxy} sent plain HTTP, and was refused. Have it use HTTPS, or list it under auth.trusted_proxies.")]
    private static partial void LogUnknownProxy(ILogger logger, IPAddress? proxy);
}
