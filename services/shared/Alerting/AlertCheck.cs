using Egret.Config;

namespace Egret.Alerting;

/// <summary>
/// The one answer to "would I be told?", which every page, check, metric and fault message takes from here.
/// It reads no clock and does no I/O.
/// </summary>
/// <param name="config">With the switches laid over it, if Egret runs.</param>
/// <param name="services">Null to go by the config alone.</param>
/// <param name="pausedUntil">For a camera, in seconds since 1970; 0 if it is not paused.</param>
public sealed class AlertCheck(
    EgretConfig config, DateTimeOffset now, ServiceAnswers? services = null, Func<string, long>? pausedUntil = null)
{
    private readonly DeliveryCheck delivery = new(config, now, services?.Notifier);

    public AlertAnswer For(CameraConfig camera)
    {
        var (reasons, channels) = Follow(camera);
        var state = reasons.Exists(reason => reason.Kind == ReasonKind.Fault) ? AlertState.Fault
            : reasons.Exists(reason => reason.Kind == ReasonKind.Choice) ? AlertState.Off
            : channels.Count > 0 ? AlertState.Yes
            : AlertState.Mqtt;

        // What would only limit an alert must not hide why there is none.
        var shown = reasons.Where(reason =>
            state is AlertState.Yes or AlertState.Mqtt || reason.Kind is ReasonKind.Fault or ReasonKind.Choice);
        return new(state, state == AlertState.Yes ? channels : [], [.. shown.Distinct().OrderBy(reason => reason.Kind)]);
    }

    /// <summary>All reasons, with those that the answer leaves out.</summary>
    public List<AlertReason> ReasonsFor(CameraConfig camera) => Follow(camera).Reasons;

    private (List<AlertReason> Reasons, List<string> Channels) Follow(CameraConfig camera)
    {
        if (!camera.Enabled)
            return ([new(ReasonKind.Choice, AlertStage.Camera, "The camera is turned off.", "enabled")], []);
        var analysis = services?.Decoder.Value?.Cameras.FirstOrDefault(status => status.Camera == camera.Name);
        var settings = new CameraCheck(camera, analysis, IsOutpost(camera));
        List<AlertReason> reasons = [.. services is null ? [] : new ServiceCheck(config, camera, services).Reasons(settings)];
        reasons.AddRange(settings.Reasons());
        var paused = pausedUntil?.Invoke(camera.Name) ?? 0;
        return (reasons, settings.LooksForPeople ? delivery.Follow(camera, settings, paused, reasons) : []);
    }

    private bool IsOutpost(CameraConfig camera) => HubCameras.ViewOf(camera) is { } id && services?.Hub?.Value is { } hub
        && hub.Nodes.SelectMany(node => node.Views).Any(view => view.Id == id && view.Tracked);
}
