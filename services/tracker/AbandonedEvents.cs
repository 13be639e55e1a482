using Egret.Config;
using Egret.Platform;
using Egret.Platform.Sharing;
using Egret.Store.Events;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Egret.Tracker;

/// <summary>Ends the events of cameras that were removed or disabled while Egret was down, for which no tracker starts.</summary>
internal sealed class AbandonedEvents(
    LiveConfig config,
    EventStore events,
    IncidentStore incidents,
    TrackerWorker trackers,
    IServiceProvider services,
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
        var visits = (await events.ListAsync(new() { Open = true }, ct)).Select(stored => stored.Event);
        var open = await incidents.ListAsync(new() { Open = true }, ct);
        foreach (var camera in visits.Where(ChangeWriter.IsTracked).Select(visit => visit.Camera)
            .Union(open.Where(ChangeWriter.IsTracked).Select(incident => incident.Camera)))
        {
            if (config.Current.Cameras.GetValueOrDefault(camera) is { Enabled: true } || trackers.IsTracking(camera))
                continue;
            var writer = services.GetRequiredService<ChangeWriter>();
            var tracker = await writer.ResumeAsync(camera, held: null, ct);
            await writer.WriteAsync(tracker.Finish(), tracker, snapshotQuality: 0, hurry: new(canceled: true), ct);
        }

        await Task.Delay(Timeout.Infinite, ct);
    }
}
