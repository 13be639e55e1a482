using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Platform;
using Egret.Platform.Sharing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Egret.Tracker;

/// <summary>Ends the events of cameras that were removed or disabled while Egret was down, for which no tracker starts.</summary>
internal sealed class AbandonedEvents(
    LiveConfig config,
    EventWriter writer,
    EventRecovery recovery,
    TrackerWorker trackers,
    [FromKeyedServices(TrackerWorker.Service)] ICameraShare share,
    Loops loops,
    TimeProvider clock) : BackgroundService
{
    // By then, those who pass the ends on are listening.
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(5);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        loops.KeepAsync("Ending the events of removed cameras", ct => share.WhileLeadingAsync(EndAllAsync, ct), stoppingToken);

    private async Task EndAllAsync(CancellationToken ct)
    {
        await Task.Delay(Delay, clock, ct);
        var open = await recovery.FindOpenAsync(EventSource.Tracker, [], ct);
        foreach (var camera in open.Events.Select(evt => evt.Camera).Union(open.Incidents.Select(incident => incident.Camera)))
        {
            if (config.Current.Cameras.GetValueOrDefault(camera) is { Enabled: true } || trackers.IsTracking(camera))
                continue;
            var checkpoints = new TrackerCheckpoints(camera, lease: null, share, writer, recovery);
            var tracker = await checkpoints.ResumeAsync(ct);
            await checkpoints.CommitAsync(tracker.Finish().ToReport(), tracker, ct);
        }

        await Task.Delay(Timeout.Infinite, ct);
    }
}
