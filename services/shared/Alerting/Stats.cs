using System.Text.Json.Serialization;
using Egret.Config;
using Egret.Contracts;

namespace Egret.Alerting;

/// <summary>Frigate's <c>/api/stats</c>, plus the state of each camera and service in words.</summary>
public sealed record Stats(
    IReadOnlyDictionary<string, CameraStats> Cameras,
    IReadOnlyDictionary<string, DetectorStats> Detectors,
    IReadOnlyDictionary<string, ServiceHealth> Services,
    ProgramStats Service)
{
    public double CameraFps => Sum(camera => camera.CameraFps);

    public double ProcessFps => Sum(camera => camera.ProcessFps);

    public double SkippedFps => Sum(camera => camera.SkippedFps);

    public double DetectionFps => Sum(camera => camera.DetectionFps);

    public static Stats From(EgretConfig config, ServiceAnswers answers, AlertCheck alerts, TimeSpan uptime, DateTimeOffset now)
    {
        var errors = answers.Errors.ToDictionary();
        if (NotificationRouter.IsInUse(config) || config.Mqtt is { Enabled: true })
            errors["notifier"] = answers.Notifier.Error;
        return new(
            config.Cameras.ToDictionary(
                camera => camera.Key, camera => CameraStats.From(camera.Value, answers, alerts.For(camera.Value), now)),
            DetectorStats.From(answers.Detector.Value ?? new()),
            errors.ToDictionary(service => service.Key, service => new ServiceHealth(service.Value is null, service.Value)),
            new((long)uptime.TotalSeconds, ApiVersion.Full, ApiVersion.Frigate, now.ToUnixTimeSeconds()));
    }

    private double Sum(Func<CameraStats, double> rate) => Math.Round(Cameras.Values.Sum(rate), 2);
}

public sealed record DetectorStats(double InferenceSpeed, string Model, long Inferences, string? Error = null)
{
    /// <summary>As in Frigate, a detector is a device.</summary>
    public static Dictionary<string, DetectorStats> From(DetectorList list) =>
        list is { Detectors: [var model, ..], Devices: [_, ..] }
            ? list.Devices.DistinctBy(device => device.Name).ToDictionary(device => device.Name, device => new DetectorStats(
                Math.Round(device.InferenceMs, 2), model.Model, device.Inferences, device.Error == "" ? null : device.Error))
            : list.Detectors.ToDictionary(
                each => each.Name, each => new DetectorStats(Math.Round(each.InferenceMs, 2), each.Model, each.Inferences));
}

public sealed record ServiceHealth(bool Ok, string? Error);

public sealed record ProgramStats(long Uptime, string Version, string LatestVersion, long LastUpdated);

/// <param name="Online">Whether any of its inputs is. <paramref name="Error"/> tells of one that is not.</param>
public sealed record CameraStats(
    double CameraFps,
    double ProcessFps,
    double SkippedFps,
    double DetectionFps,
    bool DetectionEnabled,
    bool Enabled,
    bool Online,
    bool Asleep,
    string? Error,
    long FramesSkipped,
    long BitsPerSecond,
    VideoStats? Video,
    AlertAnswer Alerts)
{
    private const int QuietAfterSeconds = 10;

    /// <summary>For a node's view that sends nothing just now, the age of its picture in seconds.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? QuietFor { get; init; }

    public static CameraStats From(CameraConfig camera, ServiceAnswers answers, AlertAnswer alerts, DateTimeOffset now)
    {
        var name = camera.Name;
        var inputs = (answers.Recorder.Value?.Inputs ?? []).Where(input => input.Camera == name).ToList();
        var analysis = answers.Decoder.Value?.Cameras.FirstOrDefault(status => status.Camera == name) ?? new();
        var format = inputs.OrderByDescending(input => input.Roles.Contains(InputRole.Record)).FirstOrDefault()?.Format;
        var view = HubCameras.ViewOf(camera) is { } id
            ? answers.Hub?.Value?.Nodes.SelectMany(node => node.Views).FirstOrDefault(each => each.Id == id && each.PictureUs > 0)
            : null;
        var age = (Microseconds.FromUtc(now) - view?.PictureUs) / Microseconds.PerSecond;
        string?[] errors =
            [answers.Recorder.Error, .. inputs.Where(input => !input.Online).Select(input => input.Error), analysis.Error];
        return new(
            Math.Round(inputs.Select(input => input.Fps).DefaultIfEmpty().Max(), 2),
            Math.Round(analysis.AnalysedFps, 2),
            Math.Round(analysis.ShedFps, 2),
            Math.Round(analysis.InferencesPerSecond, 2),
            camera.Enabled && camera.Detect.Enabled,
            camera.Enabled,
            inputs.Any(input => input.Online),
            analysis.Asleep,
            camera.Enabled ? errors.FirstOrDefault(error => !string.IsNullOrEmpty(error)) : null,
            analysis.FramesShed,
            (long)inputs.Sum(input => input.BitsPerSecond),
            format is null
                ? null
                : new(
                    format.Codec.ToString().ToLowerInvariant(), format.Width, format.Height, format.Audio is not null,
                    format.ShownWidth()),
            alerts)
        {
            QuietFor = age >= QuietAfterSeconds ? age : null,
        };
    }
}

/// <param name="ShownWidth">The width that gives it its true shape at its own height.</param>
public sealed record VideoStats(string Codec, int Width, int Height, bool Audio, int ShownWidth);
