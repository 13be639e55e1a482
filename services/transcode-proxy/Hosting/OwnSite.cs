using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Cors.Infrastructure;
using Microsoft.AspNetCore.Http;

namespace Egret.TranscodeProxy.Hosting;

/// <summary>The proxy on a port that it shares with nothing. The upstream does all the checking of viewers.</summary>
internal static class OwnSite
{
    public static void MapOwnSite(this WebApplication app, ProxyEndpoints endpoints, string prefix)
    {
        app.Use(AllowSameHostAsync);
        app.Use(HttpError.AnswerRefusalsAsync);
        // A reverse proxy may or may not strip the prefix.
        foreach (var each in new[] { "", prefix }.Distinct())
            endpoints.Map(app, each);
    }

    /// <summary>
    /// The page that plays the video is on another port of the same host, which browsers count as another origin.
    /// </summary>
    private static Task AllowSameHostAsync(HttpContext context, RequestDelegate next)
    {
        var (request, headers) = (context.Request, context.Response.Headers);
        if (!Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
            || !origin.Host.Equals(request.Host.Host, StringComparison.OrdinalIgnoreCase))
        {
            return next(context);
        }

        context.Response.OnStarting(() =>
        {
            headers.AccessControlAllowOrigin = request.Headers.Origin;
            headers.AccessControlAllowCredentials = "true";
            headers.AccessControlAllowHeaders = "Authorization, Range";
            headers.Vary = CorsConstants.Origin;
            return Task.CompletedTask;
        });
        return HttpMethods.IsOptions(request.Method) ? TypedResults.NoContent().ExecuteAsync(context) : next(context);
    }
}
