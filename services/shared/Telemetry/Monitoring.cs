using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging;

namespace Egret.Telemetry;

/// <summary>The routes that supervisors and Prometheus call, in every process that listens.</summary>
public static class Monitoring
{
    public static IServiceCollection AddMonitoring(this IServiceCollection services)
    {
        services.AddHealthChecks();

        // Otherwise each call of a supervisor would log every cause again.
        services.AddLogging(logging => logging.AddFilter(typeof(HealthCheckService).Namespace, LogLevel.None));
        services.TryAddSingleton(_ => MetricsToken.FromEnvironment());
        services.TryAddSingleton<MetricsText>();
        services.TryAddSingleton<Readiness>();
        return services;
    }

    /// <param name="behindSignIn">Whether the app checks who calls. If not, only the token opens what is closed.</param>
    public static void MapMonitoring(this IEndpointRouteBuilder routes, bool behindSignIn)
    {
        var token = routes.ServiceProvider.GetRequiredService<MetricsToken>();
        var metrics = routes.ServiceProvider.GetRequiredService<MetricsText>();
        var config = routes.ServiceProvider.GetRequiredService<LiveConfig>();

        // Asks nothing of a camera, a disk or a database: a restart would mend none of them, and would cost footage.
        routes.MapGet("/livez", () => TypedResults.Json(new { status = "alive" })).AllowAnonymous()
            .WithSummary("Answers while the process runs.");
        routes.MapGet("/readyz", (Readiness readiness, CancellationToken ct) => readiness.AnswerAsync(ct)).AllowAnonymous()
            .WithSummary("Whether the process should be sent work.");
        routes.MapHealthChecks("/healthz", new()
        {
            ResponseWriter = (context, report) =>
                MaySee(context) ? WriteCausesAsync(context, report) : WriteStatusAsync(context, report),
        }).AllowAnonymous().WithMetadata(token);
        routes.MapGet("/metrics", ServeMetricsAsync).WithMetadata(token);

        bool MaySee(HttpContext context) => behindSignIn
            ? context.User.IsInRole("admin") || token.Admits(context)
            : token.Admits(context) || !config.Current.Auth.Enabled;

        async Task ServeMetricsAsync(HttpContext context)
        {
            if (MaySee(context))
            {
                context.Response.ContentType = MetricsText.ContentType;
                await context.Response.WriteAsync(await metrics.ReadAsync(context.RequestAborted), context.RequestAborted);
                return;
            }

            context.Response.Headers.WWWAuthenticate = "Bearer";
            await HttpError.Result(StatusCodes.Status401Unauthorized, "Send the value of EGRET_METRICS_TOKEN as a bearer token.")
                .ExecuteAsync(context);
        }
    }

    private static Task WriteStatusAsync(HttpContext context, HealthReport report) =>
        context.Response.WriteAsJsonAsync(new { status = NameOf(report.Status), checks = (object?)null });

    // The causes name cameras and paths, so they are not for strangers.
    private static Task WriteCausesAsync(HttpContext context, HealthReport report) => context.Response.WriteAsJsonAsync(new
    {
        status = NameOf(report.Status),
        checks = report.Entries.ToDictionary(
            entry => entry.Key, entry => new { status = NameOf(entry.Value.Status), description = entry.Value.Description }),
    });

    private static string NameOf(HealthStatus status) => status.ToString().ToLowerInvariant();
}
