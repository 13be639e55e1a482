using Egret.Config;
using Egret.Contracts;

namespace Egret.Alerting;

/// <summary>Whether a camera's video arrives, and is turned into events.</summary>
internal sealed class ServiceCheck(EgretConfig config, CameraConfig camera, ServiceAnswers services)
{
    // Even a sleeping camera at the lowest rate analyses a frame in far less.
    private const int StalledAfterSeconds = 30;

    public IEnumerable<AlertReason> Reasons(CameraCheck settings)
    {
        var video = VideoFault();
        if (video is not null)
            yield return new(ReasonKind.Fault, AlertStage.Video, video);
        if (!settings.Detects)
            yield break;

        List<AlertReason> shared = [.. SharedReasons()];
        foreach (var reason in shared)
            yield return reason;

        // The rest would only be the same fault, seen from this camera.
        if (video is not null || shared.Exists(reason => reason.Kind == ReasonKind.Fault))
            yield break;
        var analysis = services.Decoder.Value!.Cameras.FirstOrDefault(status => status.Camera == camera.Name);
        if (AnalysisFault(analysis) is { } fault)
            yield return new(ReasonKind.Fault, AlertStage.Camera, fault);
        else if (analysis!.ShedFps > analysis.AnalysedFps)
            yield return new(ReasonKind.Note, AlertStage.Camera, "Detection is behind, so a brief visit can be missed.");
    }

    private string? VideoFault()
    {
        if (services.Recorder.Value is not { } recorder)
            return services.Recorder.Error;
        if (HubCameras.ViewOf(camera) is { } view && services.Hub is { } hub)
        {
            if (hub.Error is not null)
                return hub.Error;
            if (hub.Value!.Nodes.FirstOrDefault(node => node.Silent && node.Views.Any(each => each.Id == view)) is { } silent)
                return $"The node {silent.Id} is silent.";
        }

        // While a camera changes recorders, both report it.
        var input = recorder.Inputs.Where(each => each.Camera == camera.Name)
            .OrderByDescending(each => each.Roles.Contains(InputRole.Detect)).ThenByDescending(each => each.Online)
            .FirstOrDefault();
        return input is null ? "No recorder is reading the camera."
            : input.Online ? null
            : $"The camera is offline. {input.Error}".TrimEnd();
    }

    private IEnumerable<AlertReason> SharedReasons()
    {
        foreach (var error in new[] { services.Decoder.Error, services.Detector.Error, services.Tracker.Error }.OfType<string>())
            yield return new(ReasonKind.Fault, AlertStage.Service, error);
        if (services.Detector.Value is not { } detector)
            yield break;
        if (detector.Detectors.Count == 0)
        {
            var cause = detector.Loading
                ? "The model is still being fetched or loaded."
                : $"No model is in use. {detector.CameraError}";
            yield return new(ReasonKind.Fault, AlertStage.Service, cause.TrimEnd());
            yield break;
        }

        if (detector.CameraError != "")
            yield return new(ReasonKind.Warning, AlertStage.Model, detector.CameraError);
        foreach (var warning in detector.Warnings)
            yield return new(ReasonKind.Note, AlertStage.Model, warning);

        // Nobody counts on a device that Egret merely found.
        foreach (var device in detector.Devices.Where(device => !device.Up && device.Error != "" && config.Detectors.Count > 0))
            yield return new(ReasonKind.Warning, AlertStage.Model, $"The device {device.Name} is not in use: {device.Error}");
    }

    private string? AnalysisFault(AnalysisStatus? analysis)
    {
        var model = services.Detector.Value!.Detectors[0];
        var wanted = camera.Objects.Track.Contains(CameraCheck.Person) ? [CameraCheck.Person] : camera.Objects.Track;
        var tracking = services.Tracker.Value!.Cameras.FirstOrDefault(status => status.Camera == camera.Name);
        return wanted.Count > 0 && !wanted.Intersect(model.Labels).Any()
                ? $"The model {model.Model} has no label {string.Join(" or ", wanted)}. Check its labels, and objects.track."
            : analysis is null ? "No decoder has taken the camera."
            : analysis.Error != "" ? analysis.Error
            : analysis.DetectorError != "" ? $"The detector does not look at its pictures: {analysis.DetectorError}"
            : tracking is null ? "No tracker has taken the camera."

            // A node sends only when something happens.
            : tracking.IdleSeconds > StalledAfterSeconds && HubCameras.ViewOf(camera) is null
                ? $"Its video arrives, but no frame has been analysed for over {StalledAfterSeconds} seconds. See the log."
            : null;
    }
}
