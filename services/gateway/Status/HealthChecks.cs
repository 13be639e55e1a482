using Egret.Alerting;
using Egret.Config;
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

/// <summary>Degraded by whatever stands between a person and a human that nobody chose. It names what was chosen too.</summary>
internal sealed class AlertsCheck(ServiceProbe probe, StatsSource source, LiveConfig config) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var answers = await probe.AskAsync(cancellationToken);
        var cameras = source.Of(config.Current, answers).Cameras;

        // A channel that takes only faults is in no camera's answer.
        var failing = (answers.Notifier.Value ?? new()).Channels.Where(channel => channel.Error != "")
            .Select(channel => $"{channel.Headline()}. {channel.Error}").ToList();
        var hasFault = failing.Count > 0 || cameras.Values.SelectMany(camera => camera.Alerts.Reasons)
            .Any(reason => reason.Kind is ReasonKind.Fault or ReasonKind.Warning);
        var lines = AlertAnswer.LinesOf(cameras.Select(camera => (camera.Key, camera.Value.Alerts)));
        return new(hasFault ? HealthStatus.Degraded : HealthStatus.Healthy, string.Join('\n', lines.Concat(failing)));
    }
}

internal sealed class DatabaseCheck(EventStore eventStore) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        try
        {
            await eventStore.ListAsync(new() { Limit = 1 }, cancellationToken);
            return HealthCheckResult.Healthy();
        }
        catch (Exception error) when (error is Platform.UserErrorException or System.Data.Common.DbException)
        {
            // Recording goes on without it, so a restart by a supervisor would only cost footage.
            return HealthCheckResult.Degraded(error.Message);
        }
    }
}
