using System.Text.Json.Nodes;
using Egret.Alerting;
using Egret.Config;
using Egret.Gateway.OpenApi;
using Egret.Gateway.SignIn;
using Egret.Platform;
using Egret.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Gateway.Status;

internal static class StatusEndpoints
{
    public static IServiceCollection AddStatus(this IServiceCollection services)
    {
        services.AddHealthChecks().AddCheck<ServicesCheck>("services").AddCheck<AlertsCheck>("alerts")
            .AddCheck<DatabaseCheck>("database");
        services.AddMetrics().AddMonitoring().AddSingleton<IMetricsRefresher, StatsMetrics>();
        services.TryAddSingleton<RecentLog>();
        return services.AddSingleton<DatabaseCheck>().AddServiceProbe();
    }

    public static void MapStatus(this IEndpointRouteBuilder routes)
    {
        var status = routes.MapGroup("").WithTags("Status");
        status.MapGet("/api/version", () => TypedResults.Text(ApiVersion.Full)).ForViewers()
            .Describe("The version of Frigate's API, a dash, and Egret's own.").Gives("text/plain");
        status.MapGet("/api/stats", GetStatsAsync).ForViewers()
            .Describe("Rates and states by camera, detector and service.");
        status.MapGet("/api/config", GetConfigAsync).ForViewers().Describe("The effective config, secrets masked.");
        status.MapSystem();
        status.MapMonitoring(behindSignIn: true);
    }

    private static async Task<Stats> GetStatsAsync(HttpContext context, StatsSource stats, CancellationToken ct) =>
        (await stats.ReadAsync(ct)).For(context.Rights());

    private static async Task<JsonObject> GetConfigAsync(
        HttpContext context, LiveConfig config, ServiceProbe probe, CancellationToken ct) =>
        ViewerConfig.For(context.Rights(), ConfigView.Of(config.Current, (await probe.AskAsync(ct)).Decoder.Value));
}
