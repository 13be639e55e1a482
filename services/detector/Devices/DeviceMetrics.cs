using System.Diagnostics.Metrics;
using Egret.Contracts;
using Egret.Platform;

namespace Egret.Detector.Devices;

internal sealed class DeviceMetrics(DetectorLoader loader) : Instruments("Egret.Detector")
{
    protected override void Create()
    {
        Meter.CreateObservableGauge(
            "egret.device.up", () => Each(device => device.Up ? 1 : 0), description: "1 while the device can take work.");
        Meter.CreateObservableCounter(
            "egret.device.failures", () => Each(device => device.Failures),
            description: "Times that it failed, or failed to open.");
        Meter.CreateObservableCounter(
            "egret.device.inferences", () => Each(device => device.Inferences), description: "Pictures that it has looked at.");
        Meter.CreateObservableCounter(
            "egret.device.network_time", () => Each(device => device.NetworkSeconds), "s", "Time spent inside the network.");
        Meter.CreateObservableGauge(
            "egret.detector.waiting", () => loader.State?.Pool.Waiting ?? 0, description: "Pictures that wait for a device.");
    }

    private IEnumerable<Measurement<double>> Each(Func<DeviceInfo, double> value) => (loader.State?.Pool.Describe() ?? [])
        .Select(device => new Measurement<double>(value(device), new("device", device.Name), new("kind", device.Kind)));
}
