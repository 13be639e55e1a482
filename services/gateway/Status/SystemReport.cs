using Egret.Alerting;
using Egret.Config;
using Egret.Contracts;

namespace Egret.Gateway.Status;

/// <summary>What the System page shows.</summary>
/// <param name="Faults">Of storage and TLS, each with its fix.</param>
internal sealed record SystemReport(
    string Version,
    long Uptime,
    IReadOnlyList<CameraReport> Cameras,
    IReadOnlyList<DeviceReport> Detectors,
    string? Model,
    IReadOnlyList<VolumeReport> Volumes,
    IReadOnlyDictionary<string, ServiceHealth> Services,
    IReadOnlyList<string> Faults)
{
    public static SystemReport From(EgretConfig config, ServiceAnswers answers, Stats stats, IEnumerable<string> faults)
    {
        var recorder = answers.Recorder.Value ?? new();
        var volumes = recorder.Volumes.DistinctBy(volume => volume.Id).ToList();
        var uses = volumes.SelectMany(volume => volume.Cameras).ToLookup(use => use.Camera);
        List<CameraReport> cameras = [.. config.Cameras.Values.Select(camera =>
            CameraReport.From(camera, stats.Cameras[camera.Name], answers, [.. uses[camera.Name]]))];
        return new(
            ApiVersion.Own,
            stats.Service.Uptime,
            cameras,
            [.. answers.Detector.Value?.Devices.Select(DeviceReport.From) ?? []],
            answers.Detector.Value?.Detectors.FirstOrDefault()?.Model,
            [.. volumes.Select(volume => VolumeReport.From(
                volume,
                // Of several, each is filled by the cameras that were lately recorded on it.
                volumes.Count == 1 ? cameras.Sum(camera => camera.BytesPerDay) : volume.Cameras.Sum(use => use.BytesPerDay)))],
            stats.Services,
            [.. recorder.StorageFaults, .. recorder.StorageWarnings.Select(warning => warning.Message), .. faults]);
    }
}

/// <param name="DecodingMs">Of each second, spent on decoding and finding motion.</param>
/// <param name="InferenceMs">Of each second, spent waiting for the detector.</param>
/// <param name="LastErrorTime">Null for a fault whose start is not known.</param>
internal sealed record CameraReport(
    string Name,
    CameraStats State,
    bool Recording,
    long UsedBytes,
    long BytesPerDay,
    double DecodingMs,
    double InferenceMs,
    string? LastError,
    double? LastErrorTime)
{
    private const int SecondsPerDay = 24 * 3600;

    public static CameraReport From(CameraConfig camera, CameraStats state, ServiceAnswers answers, List<CameraUse> uses)
    {
        var inputs = (answers.Recorder.Value?.Inputs ?? []).Where(input => input.Camera == camera.Name).ToList();
        var analysis = answers.Decoder.Value?.Cameras.FirstOrDefault(status => status.Camera == camera.Name) ?? new();
        var recording = camera.Enabled && camera.Record.Enabled;
        var measured = uses.Select(use => use.BytesPerDay).DefaultIfEmpty().Max();
        var bitsPerSecond = inputs.Where(input => input.Roles.Contains(InputRole.Record)).Sum(input => input.BitsPerSecond);
        var failed = inputs.Where(input => input.LastError != "").MaxBy(input => input.LastErrorUs);
        var lastError = state.Error ?? failed?.LastError;
        return new(
            camera.Name,
            state,
            recording,
            uses.Sum(use => use.UsedBytes),
            !recording ? 0 : measured > 0 ? measured : (long)(bitsPerSecond / 8 * SecondsPerDay),
            Math.Round(analysis.DecodingMs, 1),
            Math.Round(analysis.InferenceMs, 1),
            lastError,
            failed is not null && failed.LastError == lastError ? Microseconds.ToSeconds(failed.LastErrorUs) : null);
    }
}

internal sealed record DeviceReport(
    string Name, string Kind, bool Up, double InferenceMs, long Inferences, long Failures, string? Error)
{
    public static DeviceReport From(DeviceInfo device) => new(
        device.Name,
        device.Kind,
        device.Up,
        Math.Round(device.InferenceMs, 1),
        device.Inferences,
        device.Failures,
        device.Error is "" ? null : device.Error);
}
