using System.Collections.Concurrent;
using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Events.Pictures;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Sharing;
using Egret.Tracker.Explaining;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Egret.Tracker;

/// <summary>Runs a <see cref="CameraTracker"/> for each camera. A config change restarts none, so it splits no event.</summary>
internal sealed class TrackerWorker(
    LiveConfig config,
    IBus bus,
    ObservationLogWriter observationLog,
    DecoderService.DecoderServiceClient decoder,
    EventWriter writer,
    EventRecovery recovery,
    PictureJobs pictures,
    TimeProvider clock,
    [FromKeyedServices(TrackerWorker.Service)] ICameraShare share,
    ILogger<TrackerWorker> logger)
    : PerCameraService<string>(config, clock, logger, share)
{
    public const string Service = "tracker";

    private readonly LiveConfig config = config;
    private readonly TimeProvider clock = clock;
    private readonly ConcurrentDictionary<string, CameraTracker> trackers = new();
    private readonly ConcurrentDictionary<string, TrackingSession> sessions = new();

    public Scene SceneOf(string camera) => trackers.GetValueOrDefault(camera)?.Scene ?? new();

    public bool IsTracking(string camera) => trackers.ContainsKey(camera);

    public TrackerStatus Status() => new()
    {
        Cameras =
        {
            sessions.Select(each => new TrackingStatus { Camera = each.Key, IdleSeconds = each.Value.Idle.TotalSeconds }),
        },
    };

    protected override string SettingsOf(CameraConfig camera) => camera.Name;

    protected override async Task RunAsync(string camera, string settings, CancellationToken ct)
    {
        var lease = Share.LeaseOf(camera);
        var (checkpoints, paths) = (new TrackerCheckpoints(camera, lease, Share, writer, recovery), new SubjectPaths(clock));
        using var running = CancellationTokenSource.CreateLinkedTokenSource(ct);
        TaskCompletionSource<TrackingSession> opened = new(TaskCreationOptions.RunContinuationsAsynchronously);
        // First of all, since a single process's bus keeps nothing for a consumer that has yet to come.
        var consuming = bus.ConsumeInStepsAsync(
            Topics.Observations, camera, Service, async seen => await (await opened.Task).ObserveAsync(seen), running.Token);
        try
        {
            var tracker = trackers[camera] = await checkpoints.ResumeAsync(ct);
            using var session = new TrackingSession(
                camera, tracker, checkpoints, paths, observationLog, decoder, config, clock, running.Token);
            opened.SetResult(sessions[camera] = session);
            Task[] tasks =
            [
                consuming,
                session.EndWhenSilentAsync(),
                pictures.RunAsync(camera, paths, running.Token),
                // A camera that was taken away and given back has moved on meanwhile.
                Share.UntilAsync(() => Share.LeaseOf(camera) != lease, running.Token),
            ];
            var first = await Task.WhenAny(tasks);
            await running.CancelAsync();
            await Task.WhenAll(tasks).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await session.CloseAsync();
            await first;
        }
        catch (OperationCanceledException) when (lease is not null)
        {
            // Handing over is no fault.
        }
        finally
        {
            opened.TrySetCanceled(CancellationToken.None);
            await running.CancelAsync();
            await consuming.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            trackers.TryRemove(camera, out _);
            sessions.TryRemove(camera, out _);
        }
    }
}
