using Egret.Alerting;
using Egret.Config;
using Egret.Contracts;

namespace Egret.Notifier.Rules;

/// <summary>Something that can fail, and be well again.</summary>
/// <param name="Name">Tells apart those of one trigger that are about no camera or node.</param>
internal sealed record FaultKey(Trigger Trigger, string Camera = "", string Node = "", string Name = "");

/// <param name="PatienceUs">How long it must last to be told.</param>
internal sealed record Fault(FaultKey Key, string Cause, long PatienceUs)
{
    public string Title { get; init; } = "";

    /// <summary>Null if it began when it was first seen.</summary>
    public long? SinceUs { get; init; }
}

/// <summary>All that is wrong at one moment, and that nobody chose. It reads no clock and does no I/O.</summary>
/// <param name="configErrors">Why the file as it stands is not in force.</param>
internal sealed class Faults(EgretConfig config, ServiceAnswers services, IReadOnlyList<string> configErrors, long nowUs)
{
    private const long StorageWarningPatienceUs = 30 * Microseconds.PerSecond;

    // Whoever has just saved the file is likely still mending it.
    private const long ConfigPatienceUs = 5 * 60 * Microseconds.PerSecond;

    // No channel can have this name.
    private const string Broker = "MQTT broker";
    private const string Model = "model";

    private readonly Dictionary<string, List<AlertReason>> reasons = ReasonsOf(config, services, nowUs);
    private readonly List<EdgeNode> nodes = [.. (services.Hub?.Value ?? new()).Nodes];

    // Long enough for a restart of the worker to go untold, whatever the patience with cameras.
    private readonly long patienceUs = Microseconds.FromSeconds(Math.Clamp(config.Notifications.OfflineAfter, 15, 60));

    public IEnumerable<Fault> Present() => OfVideo().Concat(OfStorage())
        .Concat(OfDetection().Concat(OfChannels()).Concat(OfSystem()).Where(fault => fault.Cause != ""));

    /// <summary>Whether a fault that is not present is known to be over, and not merely out of sight.</summary>
    public bool ShowsWell(FaultKey key) => key switch
    {
        { Trigger: Trigger.CameraOffline } => config.Cameras.GetValueOrDefault(key.Camera) is { } camera && IsWatched(camera),
        { Trigger: Trigger.NodeSilent } => nodes.Exists(node => node.Id == key.Node),
        { Trigger: Trigger.DiskFailed or Trigger.StorageWarning } => services.Recorder.Value is not null,
        { Trigger: Trigger.DetectionFailed, Name: Model } => services.Detector.Value is { Detectors: [_, ..] },
        { Trigger: Trigger.DetectionFailed, Camera: not "" } => reasons.GetValueOrDefault(key.Camera)
            ?.Exists(reason => reason is { Kind: ReasonKind.Fault, Stage: AlertStage.Video or AlertStage.Service }) == false,
        { Trigger: Trigger.ChannelFailed } => services.Notifier.Value is { DatabaseError: "" }
            && (key.Name == Broker || config.Notifications.Channels.ContainsKey(key.Name)),
        _ => true,
    };

    private static Dictionary<string, List<AlertReason>> ReasonsOf(EgretConfig config, ServiceAnswers services, long nowUs)
    {
        var check = new AlertCheck(config, Microseconds.ToUtc(nowUs), services);
        return config.Cameras.Values.Where(camera => camera.Enabled).ToDictionary(camera => camera.Name, check.ReasonsFor);
    }

    private static string Causes(IEnumerable<AlertReason> all, AlertStage stage, ReasonKind kind) => string.Join(
        ' ', all.Where(reason => reason.Stage == stage && reason.Kind == kind).Select(reason => reason.Message).Distinct());

    // A silent node is told of once, and not for each of its cameras too.
    private bool IsWatched(CameraConfig camera) =>
        camera.Enabled && !nodes.Exists(node => node.Silent && node.Views.Any(view => view.Id == HubCameras.ViewOf(camera)));

    private IEnumerable<Fault> OfVideo()
    {
        var offlineAfterUs = Microseconds.FromSeconds(config.Notifications.OfflineAfter);
        foreach (var camera in config.Cameras.Values.Where(IsWatched))
        {
            var inputs = services.Recorder.Value?.Inputs.Where(input => input.Camera == camera.Name).ToList() ?? [];
            if ((inputs is [] ? "No recorder is reading it." : inputs.Find(input => !input.Online)?.Error) is { } cause)
                yield return new(new(Trigger.CameraOffline, camera.Name), cause, offlineAfterUs);
        }

        foreach (var node in nodes.Where(node => node.Silent))
        {
            yield return new(new(Trigger.NodeSilent, Node: node.Id), "Check its power and its network.", 0)
            {
                SinceUs = node.HeardUs,
            };
        }
    }

    private IEnumerable<Fault> OfStorage()
    {
        var recorder = services.Recorder.Value ?? new();
        if (recorder.StorageFaults.FirstOrDefault() is { } failure)
            yield return new(new(Trigger.DiskFailed), failure, 0);

        // Recorders that share a volume give the same.
        foreach (var warning in recorder.StorageWarnings.DistinctBy(warning => warning.Subject))
        {
            yield return new(new(Trigger.StorageWarning, Name: warning.Subject), warning.Message, StorageWarningPatienceUs)
            {
                Title = warning.Subject.Split('/')[0] switch
                {
                    "held" => "A deletion of footage waits for you to confirm it",
                    "shortfall" => "Footage is not kept for as long as you have set",
                    "damage" => "Some recordings are missing or damaged",
                    _ => "Storage needs your attention",
                },
            };
        }
    }

    /// <summary>What stops every camera is told once, and not for each.</summary>
    private IEnumerable<Fault> OfDetection()
    {
        var key = new FaultKey(Trigger.DetectionFailed);
        var all = reasons.Values.SelectMany(own => own).ToList();
        yield return Titled(key, "Detection has stopped", Causes(all, AlertStage.Service, ReasonKind.Fault));
        var substitutes = Causes(all, AlertStage.Model, ReasonKind.Warning);
        yield return Titled(key with { Name = Model }, "Detection does not run as it is set up", substitutes);
        foreach (var (camera, own) in reasons)
        {
            var title = $"{config.Cameras[camera].FriendlyName ?? camera} cannot raise alerts";
            yield return Titled(key with { Camera = camera }, title, Causes(own, AlertStage.Camera, ReasonKind.Fault));
        }
    }

    private IEnumerable<Fault> OfChannels()
    {
        var notifier = services.Notifier.Value ?? new();
        foreach (var channel in notifier.Channels)
            yield return Titled(new(Trigger.ChannelFailed, Name: channel.Name), channel.Headline(), channel.Error);
        yield return Titled(new(Trigger.ChannelFailed, Name: Broker), "The MQTT broker is not connected", notifier.BrokerError);
    }

    private IEnumerable<Fault> OfSystem()
    {
        Fault Of(string name, string title, string? cause) => Titled(new(Trigger.SystemFailed, Name: name), title, cause ?? "");
        var unknown =
            from rule in config.Notifications.Rules
            from camera in rule.Value.Cameras.Except(config.Cameras.Keys, StringComparer.OrdinalIgnoreCase)
            select $"The rule {rule.Key} names the camera {camera}, which neither the config nor the hub has.";
        yield return Of("database", "The database cannot be used", services.Notifier.Value?.DatabaseError);
        yield return Of("hub", "The hub has a fault", services.Errors.GetValueOrDefault("hub"));
        yield return Of("rules", "A notification rule names an unknown camera", string.Join(' ', unknown));
        if (configErrors is [var first, ..])
        {
            var cause = $"Egret runs on the last good one, and would not start with this one. {first}";
            yield return Of("config", "The edited config is not in force", cause) with { PatienceUs = ConfigPatienceUs };
        }
    }

    /// <param name="cause">Empty while there is no such fault.</param>
    private Fault Titled(FaultKey key, string title, string cause) => new(key, cause, patienceUs) { Title = title };
}
