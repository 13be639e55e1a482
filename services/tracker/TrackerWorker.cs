using System.Collections.Concurrent;
using Egret.Config;
using Egret.Contracts;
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
    NotebookKeeper notebook,
    DecoderService.DecoderServiceClient decoder,
    IServiceProvider services,
    TimeProvider clock,
    [FromKeyedServices(TrackerWorker.Service)] ICameraShare share,
    ILogger<TrackerWorker> logger)
    : PerCameraService<string>(config, clock, logger, share)
{
    public const string Service = "tracker";

    private readonly LiveConfig config = config;
    private readonly TimeProvider clock = clock;
    private readonly ConcurrentDictionary<string, CameraTracker> trackers = new();
    private readonly ConcurrentDictionary<string, Watch> watches = new();

    public Scene SceneOf(string camera) => trackers.GetValueOrDefault(camera)?.Scene ?? new();

    public bool IsTracking(string camera) => trackers.ContainsKey(camera);

    public TrackerStatus Status() => new()
    {
        Cameras =
        {
            watches.Select(each => new TrackingStatus { Camera = each.Key, IdleSeconds = each.Value.Idle.TotalSeconds }),
        },
    };

    protected override string SettingsOf(CameraConfig camera) => camera.Name;

    protected override async Task RunAsync(string camera, string settings, CancellationToken ct)
    {
        var lease = Share.LeaseOf(camera);
        var writer = services.GetRequiredService<ChangeWriter>();
        using var running = CancellationTokenSource.CreateLinkedTokenSource(ct);
        TaskCompletionSource<Watch> opened = new(TaskCreationOptions.RunContinuationsAsynchronously);
        // First of all, since a single process's bus keeps nothing for a consumer that has yet to come.
        var consuming = bus.ConsumeInStepsAsync(
            Topics.Observations, camera, Service, async seen => await (await opened.Task).ObserveAsync(seen), running.Token);
        try
        {
            var tracker = trackers[camera] = await writer.ResumeAsync(camera, lease, ct);
            using var watch = new Watch(
                camera, tracker, writer, notebook, decoder, leased: lease is not null, config, clock, running.Token);
            opened.SetResult(watches[camera] = watch);
            Task[] tasks =
            [
                consuming,
                watch.EndWhenSilentAsync(),
                watch.ReplacePicturesAsync(),
                // A camera that was taken away and given back has moved on meanwhile.
                Share.UntilAsync(() => Share.LeaseOf(camera) != lease, running.Token),
            ];
            var first = await Task.WhenAny(tasks);
            await running.CancelAsync();
            await Task.WhenAll(tasks).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await watch.CloseAsync();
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
            watches.TryRemove(camera, out _);
        }
    }
}
