using Egret.Config;
using OpenTelemetry.Metrics;

namespace Egret.Telemetry;

/// <summary>Fetches figures before they are collected, since an instrument cannot wait for a service.</summary>
public interface IMetricsRefresher
{
    Task RefreshAsync(CancellationToken ct);
}

/// <summary>A process with no port of its own, whose metrics are served with this one's.</summary>
public interface IChildMetrics
{
    /// <returns>Prometheus text; empty if the process does not answer.</returns>
    Task<string> ReadAsync(CancellationToken ct);
}

internal static class MetricSources
{
    /// <summary>Room for each instrument's series is taken at once, so it is sized by the cameras.</summary>
    public static MeterProviderBuilder AddEgretMeters(this MeterProviderBuilder metrics, LiveConfig config) => metrics
        .AddMeter("Egret*")
        .AddView(_ => new MetricStreamConfiguration
        {
            CardinalityLimit = 500 + (4 * (config.Current.Cameras.Count + (config.Current.Hub?.MaxNodes ?? 0))),
        });
}
