using System.Diagnostics.Metrics;
using Egret.Platform;

namespace Egret.Telemetry;

/// <param name="services">What the process runs, which tells a worker's figures from its parent's.</param>
internal sealed class ProcessMetrics(string services) : Instruments("Egret.Process")
{
    protected override void Create()
    {
        KeyValuePair<string, object?>[] tags = [new("services", services)];
        Meter.CreateObservableCounter(
            "egret.process.cpu",
            () => new Measurement<double>(Environment.CpuUsage.TotalTime.TotalSeconds, tags),
            "s",
            "Processor time used, not counting ffmpeg children.");
        Meter.CreateObservableGauge(
            "egret.process.memory",
            () => new Measurement<long>(Environment.WorkingSet, tags),
            "By",
            "Resident memory.");
    }
}
