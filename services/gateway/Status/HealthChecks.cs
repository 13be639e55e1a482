using Egret.Store.Events;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Egret.Gateway.Status;

/// <summary>Unhealthy when nothing is being recorded for want of a recorder; degraded when anything else is missing.</summary>
internal sealed class ServicesCheck(StatsSource source) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var stats = await source.ReadAsync(cancellationToken);
        if (stats.Services["recorder"].Error is { } fatal)
            return HealthCheckResult.Unhealthy(fatal);
        var offline = stats.Cameras.Where(camera => camera.Value is { Enabled: true, Online: false });
        var faults = stats.Services.Values.Select(service => service.Error).OfType<string>()
            .Concat(offline.Select(camera => $"{camera.Key} is offline."));
        return string.Join(' ', faults) is { Length: > 0 } text ? HealthCheckResult.Degraded(text) : HealthCheckResult.Healthy();
    }
}

internal sealed class DatabaseCheck(EventStore events) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        try
        {
            await events.ListAsync(new() { Limit = 1 }, cancellationToken);
            return HealthCheckResult.Healthy();
        }
        catch (Exception error) when (error is Platform.UserErrorException or System.Data.Common.DbException)
        {
            // Recording goes on without it, so a restart by a supervisor would only cost footage.
            return HealthCheckResult.Degraded(error.Message);
        }
    }
}
