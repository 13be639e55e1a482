using System.Diagnostics.Metrics;
using Egret.Alerting;
using Egret.Telemetry;

namespace Egret.Gateway.Status;

/// <summary>The stats as metrics: the whole installation, as this gateway sees it.</summary>
internal sealed class StatsMetrics : IMetricsRefresher
{
    private readonly StatsSource source;
    private volatile Stats? latest;

    public StatsMetrics(StatsSource source, IMeterFactory meters)
    {
        this.source = source;
        var meter = meters.Create("Egret.Gateway");
        PerCamera("egret.camera.enabled", "1 unless the config turns the camera off.", camera => camera.Enabled ? 1 : 0);
        PerCamera("egret.camera.online", "1 while the camera delivers video.", camera => camera.Online ? 1 : 0);
        PerCamera("egret.camera.asleep", "1 while only single frames are decoded.", camera => camera.Asleep ? 1 : 0);
        PerCamera("egret.camera.fps", "Frames received a second.", camera => camera.CameraFps);
        PerCamera("egret.camera.bits_per_second", "The rate of all its inputs.", camera => camera.BitsPerSecond);
        PerCamera("egret.camera.process_fps", "Frames analysed a second.", camera => camera.ProcessFps);
        PerCamera("egret.camera.detection_fps", "Inferences a second.", camera => camera.DetectionFps);
        meter.CreateObservableGauge(
            "egret.camera.alert_state",
            () => latest?.Cameras.SelectMany(camera => MeasureState(camera.Key, camera.Value.Alerts.State)) ?? [],
            description: "Whether a person would be reported: 1 for the state that holds, of yes, mqtt, off and fault.");
        meter.CreateObservableCounter(
            "egret.camera.frames_skipped",
            () => Measure(latest?.Cameras, "camera", camera => camera.FramesSkipped),
            description: "Frames not analysed because detection was behind.");
        meter.CreateObservableGauge(
            "egret.detector.inference_time",
            () => Measure(latest?.Detectors, "detector", detector => detector.InferenceSpeed / 1000),
            unit: "s",
            description: "The recent mean time of one inference.");
        meter.CreateObservableGauge(
            "egret.service.up",
            () => Measure(latest?.Services, "service", service => service.Ok ? 1 : 0),
            description: "1 while the service answers and reports no fault.");

        void PerCamera(string name, string description, Func<CameraStats, double> value) =>
            meter.CreateObservableGauge(name, () => Measure(latest?.Cameras, "camera", value), description: description);
    }

    public async Task RefreshAsync(CancellationToken ct) => latest = await source.ReadAsync(ct);

    private static IEnumerable<Measurement<double>> MeasureState(string camera, AlertState holding) =>
        Enum.GetValues<AlertState>().Select(state => new Measurement<double>(
            state == holding ? 1 : 0, new("camera", camera), new("state", state.ToString().ToLowerInvariant())));

    private static IEnumerable<Measurement<double>> Measure<T>(
        IReadOnlyDictionary<string, T>? items, string tag, Func<T, double> value) =>
        items?.Select(item => new Measurement<double>(value(item.Value), new KeyValuePair<string, object?>(tag, item.Key))) ?? [];
}
