using System.Collections.Concurrent;
using Egret.Alerting;
using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Channels;
using Egret.Notifier.Sending;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Store.Events;
using Egret.Store.Switches;

namespace Egret.Notifier.Rules;

/// <summary>
/// Turns incidents into messages in the outbox. It works from the database, where an incident is before anyone hears of it;
/// the bus only says where to look first. So a crash at any moment loses nothing, and judging twice adds nothing.
/// </summary>
internal sealed class IncidentWatcher(
    LiveConfig config,
    IBus bus,
    EventStore eventStore,
    IncidentStore incidentStore,
    SwitchStore switches,
    PendingIncidentStore pendingStore,
    NotificationOutbox outbox,
    NotificationDispatcher dispatcher,
    LocaleSource locales,
    Loops loops,
    TimeProvider clock)
{
    public static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(15);

    private const string Name = "Alerts";

    // An incident lasts an hour at most, and a manual one a day.
    private const long LongestIncidentUs = 24 * 3600 * Microseconds.PerSecond;

    // For each camera, the trace of the first change since it was last judged.
    private readonly ConcurrentDictionary<string, string> stirred = new();
    private readonly WakeSignal wakeup = new(clock);

    public Task RunAsync(CancellationToken ct) => loops.WhileAsync(
        Name,
        current => Tuple.Create(NotificationRouter.IsInUse(current)),
        (inUse, running) => !inUse.Item1 ? IdleAsync(running) : Task.WhenAll(
            loops.EachAsync(current => current.Cameras.Keys.Select(camera => (camera, camera)), WatchAsync, running),
            loops.WhileAsync(Name, _ => AlertRoutes.Of(config.Written), EvaluateAllAsync, running),
            loops.RepeatAsync(Name, TimeSpan.FromHours(1), TidyAsync, running)),
        ct);

    private async Task IdleAsync(CancellationToken ct)
    {
        await pendingStore.ResetAsync(ct);
        await Task.Delay(Timeout.Infinite, ct);
    }

    private Task WatchAsync(string name, string camera, CancellationToken ct)
    {
        ValueTask Stir(bool matters, string traceParent)
        {
            if (matters && stirred.TryAdd(camera, traceParent))
                wakeup.Set();
            return ValueTask.CompletedTask;
        }

        // An object can come to meet a rule without changing its incident, if another has been in that zone before it.
        static bool MayMeetMore(EventChange change) =>
            change.After.Zones.Count != change.Before.Zones.Count || change.After.Severity != change.Before.Severity;
        ValueTask OnIncident(IncidentChange change) => Stir(true, change.TraceParent);
        ValueTask OnEvent(EventChange change) => Stir(MayMeetMore(change), change.TraceParent);
        return Task.WhenAll(
            loops.KeepAsync(name, running => bus.WatchAsync(Topics.Incidents, camera, OnIncident, running), ct),
            loops.KeepAsync(name, running => bus.WatchAsync(Topics.Events, camera, OnEvent, running), ct));
    }

    private async Task EvaluateAllAsync(List<string> routes, CancellationToken ct)
    {
        var sinceUs = await pendingStore.OpenAsync(routes, clock.NowUs(), ct);
        await switches.RefreshAsync(ct);
        // The first sweep reaches as far back as the outbox remembers what was sent.
        await EvaluatePendingAsync(null, NotificationOutbox.KeptUs);
        for (var sweptAt = clock.GetTimestamp(); ; await wakeup.WaitAsync(SweepInterval / 3, ct))
        {
            foreach (var camera in stirred.Keys)
            {
                if (stirred.TryRemove(camera, out var traceParent))
                    await EvaluatePendingAsync(camera, LongestIncidentUs, traceParent);
            }

            if (clock.GetElapsedTime(sweptAt) < SweepInterval)
                continue;
            await EvaluatePendingAsync(null, LongestIncidentUs);
            sweptAt = clock.GetTimestamp();
        }

        async Task EvaluatePendingAsync(string? camera, long reachUs, string traceParent = "")
        {
            var fromUs = Math.Max(sinceUs.Values.DefaultIfEmpty().Min() - LongestIncidentUs, clock.NowUs() - reachUs);
            foreach (var id in await pendingStore.PendingAsync(fromUs, camera, ct))
            {
                if (await incidentStore.FindAsync(id, ct) is { } incident)
                    await EvaluateAsync(incident, sinceUs, traceParent, ct);
            }
        }
    }

    private async Task TidyAsync(CancellationToken ct)
    {
        await pendingStore.ForgetAsync(clock.NowUs() - NotificationOutbox.KeptUs, ct);
        await outbox.TidyAsync(clock.NowUs(), ct);
    }

    private async Task EvaluateAsync(
        Incident incident, Dictionary<string, long> sinceUs, string traceParent, CancellationToken ct)
    {
        if (incident.EventIds.Count > 0 && switches.ArmedFromUs(incident.Camera) is { } armedFromUs)
        {
            var current = config.Current;
            var router = new NotificationRouter(current, (await locales.ReadAsync(ct)).Zone);
            var events = (await eventStore.ListAsync(new() { Ids = incident.EventIds }, ct)).Select(stored => stored.Event)
                .ToList();
            var cooldownUs = router.Rules.Values.Max(rule => router.CooldownUs(rule, incident.Camera));
            var earlier = await outbox.AlertsAsync(incident.Camera, incident.StartUs - cooldownUs, ct);
            var policy = new IncidentNotificationPolicy(router, incident, events, armedFromUs, earlier);
            var cameraSinceUs = sinceUs.GetValueOrDefault(AlertRoutes.OfCamera(incident.Camera));
            long? SinceUs(string rule, string channel) =>
                sinceUs.TryGetValue(AlertRoutes.OfRule(rule, router.Rules[rule], channel), out var ruleSinceUs)
                    ? Math.Max(ruleSinceUs, cameraSinceUs)
                    : null;
            var notices = current.Notifications.Channels.Keys
                .Select(channel => policy.NewsFor(channel, rule => SinceUs(rule, channel))).OfType<Notice>().ToList();
            notices.ForEach(notice => notice.TraceParent = traceParent);
            await dispatcher.EnqueueAsync(notices, ct);
        }

        if (incident.HasEndUs)
            await pendingStore.CloseAsync(incident.Id, incident.StartUs, ct);
    }
}
