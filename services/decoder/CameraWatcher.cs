using System.Collections.Concurrent;
using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Video;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Egret.Decoder;

/// <summary>Runs a pipeline for each camera, on the packets that the recorder hands out.</summary>
internal sealed class CameraWatcher(
    LiveConfig config,
    RecorderService.RecorderServiceClient recorder,
    DetectorService.DetectorServiceClient detector,
    IPublisher bus,
    TimeProvider clock,
    ILogger<CameraWatcher> logger,
    [FromKeyedServices(CameraWatcher.Service)] ICameraShare share,
    ScratchFolder? scratch = null) : PerCameraService<CameraConfig>(config, clock, logger, share)
{
    public const string Service = "decoder";

    // Every message costs a wake-up in two processes, and adds half of this to an alert's delay.
    private const int BatchMs = 250;

    private readonly TimeProvider clock = clock;
    private readonly ConcurrentDictionary<string, WatchedCamera> running = new();
    private readonly ConcurrentDictionary<string, string> errors = new();
    private readonly ConcurrentDictionary<string, DecodeCrashTracker> crashTrackers = new();
    private readonly SingleFrameDecoderPool loneDecoders = new();

    public IReadOnlyDictionary<string, WatchedCamera> Running => running;

    public WatchedCamera? Find(string camera) => running.GetValueOrDefault(camera);

    public bool Holds(string camera) => Share.Holds(camera);

    public AnalysisStatus StatusOf(string camera) =>
        Find(camera)?.Status() ?? new() { Camera = camera, Error = errors.GetValueOrDefault(camera, "") };

    // Without what only the tracker and the recorder read, so that editing a zone restarts nothing here.
    protected override CameraConfig? SettingsOf(CameraConfig camera) =>
        camera.Motion.Enabled && camera.Ffmpeg.InputFor(Role.Detect) is { } input
            ? new()
            {
                Name = camera.Name,
                Ffmpeg = new() { Inputs = [input] },
                Detect = camera.Detect,
                Motion = camera.Motion,
                Objects = camera.Objects,
            }
            : null;

    protected override async Task RunAsync(string camera, CameraConfig settings, CancellationToken ct)
    {
        var isNode = settings.Ffmpeg.Inputs.Any(input => HubCameras.ViewOf(input.Path) is not null);
        if (isNode)
            await AwaitModelAsync(ct);
        using var watched = new WatchedCamera(
            settings,
            new(settings, CrashTrackerOf(camera), logger, loneDecoders),
            new(detector, settings, logger),
            observation => bus.PublishAsync(Topics.Observations, camera, observation, ct),
            clock);
        var request = new SubscribeRequest { Camera = camera, Role = InputRole.Detect, MaxDelayMs = BatchMs, Originals = true };
        // In a cluster, the camera's last decoder may have died some seconds ago.
        request.Rewind = watched.CatchesUp = Share.LeaseOf(camera) is not null;
        watched.MayLag = isNode;
        using var call = recorder.Subscribe(request, cancellationToken: ct);
        running[camera] = watched;
        errors.TryRemove(camera, out _);
        try
        {
            await watched.RunAsync(call.ResponseStream, ct);
        }
        catch (UserErrorException error)
        {
            errors[camera] = error.Message;
            throw;
        }
        finally
        {
            running.TryRemove(camera, out _);
        }
    }

    // A node's spool comes the moment that the hub is back. The recorder holds it for some seconds, until this subscribes.
    private async Task AwaitModelAsync(CancellationToken ct)
    {
        for (var tries = 0; tries < 40; tries++, await Task.Delay(TimeSpan.FromSeconds(0.2), clock, ct))
        {
            if (await BriefCall.OrNullAsync(options => detector.ListDetectorsAsync(new(), options), ct) is not { Loading: true })
                return;
        }
    }

    private DecodeCrashTracker? CrashTrackerOf(string camera)
    {
        try
        {
            return scratch is null
                ? null
                : crashTrackers.GetOrAdd(camera, _ => new(Path.Combine(scratch.Path, $"{camera}.crashes")));
        }
        catch (IOException)
        {
            // A full disk is no reason to stop watching.
            return null;
        }
    }
}
