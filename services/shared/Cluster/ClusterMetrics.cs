using System.Diagnostics.Metrics;

namespace Egret.Cluster;

internal static class ClusterMetrics
{
    public static Meter Meter { get; } = new("Egret.Cluster");

    public static Counter<long> SetAside { get; } =
        Meter.CreateCounter<long>("egret.bus.set_aside", description: "Messages that could not be parsed.");

    public static Histogram<double> Lag { get; } = Meter.CreateHistogram<double>(
        "egret.bus.lag",
        "s",
        "From a message's arrival in Redis until a group has dealt with it.",
        advice: new() { HistogramBucketBoundaries = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60] });

    public static Gauge<long> LeasesHeld { get; } =
        Meter.CreateGauge<long>("egret.leases.held", description: "Cameras that this process works on.");
}
