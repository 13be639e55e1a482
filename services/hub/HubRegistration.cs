using Egret.Events;
using Egret.Hub.Nodes;
using Egret.Hub.Outposts;
using Egret.Hub.Storage;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Egret.Store.Nodes;
using Egret.Store.Retention;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Egret.Hub;

public static class HubRegistration
{
    internal const string Name = "hub";

    public static IServiceCollection AddHub(this IServiceCollection services)
    {
        services.AddHealthChecks().AddCheck<HubCheck>(Name);
        return services
            .AddCameraShare(Name)
            .AddNodes()
            .AddEventWriting()
            .AddHubLimits()
            .AddSingleton<HubCounters>()
            .AddSingleton<NodeRegistry>()
            .AddSingleton<ViewPictureBuffer>()
            .AddSingleton<HubLimits>()
            .AddSingleton<NodeHistoryWriter>()
            .AddSingleton<OutpostIncidents>()
            .AddSingleton<OutpostReporter>()
            .AddHostedService<HubMetrics>()
            .AddHostedService<HubWorker>()
            .AddRpcService<HubRpc>();
    }
}

/// <summary>Never worse than degraded: a restart would mend none of these, and stop the cameras' recording.</summary>
internal sealed class HubCheck(HubCounters counters) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(string.Join(' ', counters.Faults) is { Length: > 0 } text
            ? HealthCheckResult.Degraded(text)
            : HealthCheckResult.Healthy());
}
