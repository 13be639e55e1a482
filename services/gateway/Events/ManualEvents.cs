using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Events.Incidents;
using Egret.Platform;
using Egret.Store.Events;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;
using Severity = Egret.Contracts.Severity;

namespace Egret.Gateway.Events;

/// <summary>
/// Reports the events that are made through the API, each with an incident of its own. When one is to end is stored with
/// it, so any replica can end it, also after a restart.
/// </summary>
internal sealed class ManualEvents(
    EventWriter writer, EventRecovery recovery, Loops loops, TimeProvider clock) : BackgroundService
{
    public const int LongestSeconds = 24 * 3600;

    private const int MostOpen = 100;

    // For those that another replica started, and did not live to end.
    private const long LookEveryUs = 30 * Microseconds.PerSecond;

    private readonly WakeSignal wakeup = new(clock);

    /// <param name="evt">Has what the caller chose. The rest is filled in.</param>
    public async Task<string> StartAsync(CameraConfig camera, Event evt, double seconds, CancellationToken ct)
    {
        if ((await recovery.FindOpenAsync(EventSource.Manual, [camera.Name], ct)).Events.Count >= MostOpen)
        {
            throw new HttpErrorException(
                StatusCodes.Status429TooManyRequests, $"{camera.Name} has {MostOpen} manual events going on. End some.");
        }

        var nowUs = clock.NowUs();
        (evt.Id, evt.Source, evt.HasSnapshot) = (EventIds.From(nowUs, $"{Guid.NewGuid()}"), EventSource.Manual, true);
        (evt.Camera, evt.StartUs, evt.Best.TimeUs, evt.Latest) = (camera.Name, nowUs, nowUs, evt.Best);
        evt.Manual = new() { UntilUs = nowUs + Microseconds.FromSeconds(seconds) };
        evt.Severity = camera.Review switch
        {
            { Alerts.Enabled: true, Detections.Labels: var minor } when minor?.Contains(evt.Label) != true => Severity.Alert,
            { Detections.Enabled: true } => Severity.Detection,
            _ => Severity.Unspecified,
        };
        await ReportAsync(evt, ct);
        wakeup.Set();
        return evt.Id;
    }

    /// <param name="endUs">If that is yet to come, the event goes on until then.</param>
    public async Task EndAsync(Event evt, long endUs, CancellationToken ct)
    {
        if (endUs <= clock.NowUs())
        {
            await ReportAsync(new(evt) { EndUs = Math.Max(evt.StartUs, endUs) }, ct);
            return;
        }

        await writer.UpdateAsync(evt.Id, stored => stored.Manual.UntilUs = endUs, finished: null, ct);
        wakeup.Set();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        loops.KeepAsync("Manual events", EndWhenDueAsync, stoppingToken);

    private Task ReportAsync(Event evt, CancellationToken ct) =>
        writer.RecordOnceAsync(IncidentGrouper.Together([evt], evt.Id, evt.StartUs, evt.HasEndUs ? evt.EndUs : null), ct);

    private async Task EndWhenDueAsync(CancellationToken ct)
    {
        while (true)
        {
            var nextUs = clock.NowUs() + LookEveryUs;
            foreach (var evt in (await recovery.FindOpenAsync(EventSource.Manual, [], ct)).Events)
            {
                if (evt.Manual.UntilUs <= clock.NowUs())
                    await EndAsync(evt, evt.Manual.UntilUs, ct);
                else
                    nextUs = Math.Min(nextUs, evt.Manual.UntilUs);
            }

            await wakeup.WaitAsync(TimeSpan.FromMicroseconds(Math.Max(1000, nextUs - clock.NowUs())), ct);
        }
    }
}
