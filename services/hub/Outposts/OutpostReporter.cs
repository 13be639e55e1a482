using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Events.Incidents;
using Egret.Os;

namespace Egret.Hub.Outposts;

/// <summary>Reports the outposts' events, each when it has changed in a way that matters, and at least every 5 s.</summary>
internal sealed class OutpostReporter(
    OutpostIncidents incidents, EventWriter writer, EventRecovery recovery, LiveConfig config, TimeProvider clock)
{
    private const long UpdateEveryUs = 5 * Microseconds.PerSecond;

    // A new view's camera takes a moment to appear, and the last frames take one to reach the recording.
    private const long PatienceUs = 15 * Microseconds.PerSecond;
    private const long RecordedAfterUs = 2 * Microseconds.PerSecond;

    private readonly Dictionary<OutpostIncident, Reported> reported = [];

    public async Task RunAsync(CancellationToken ct)
    {
        await EndLeftoversAsync(ct);
        await clock.RepeatAsync(TimeSpan.FromSeconds(0.5), ReportAllAsync, failed: null, ct);
    }

    private static bool IsDue(Event? before, Event now) => before is null
        || (before.Label, before.Severity) != (now.Label, now.Severity)
        || !before.Zones.Equals(now.Zones)
        || !before.CurrentZones.Equals(now.CurrentZones)
        || now.Latest.TimeUs - before.Latest.TimeUs >= UpdateEveryUs;

    private async Task ReportAllAsync(CancellationToken ct)
    {
        foreach (var incident in incidents.List(clock.NowUs()))
        {
            if (!await ReportAsync(incident, ct))
                continue;
            incidents.Remove(incident);
            reported.Remove(incident);
        }
    }

    /// <summary>Returns true once there is nothing more to report of it.</summary>
    private async Task<bool> ReportAsync(OutpostIncident incident, CancellationToken ct)
    {
        if (!reported.ContainsKey(incident) && HubCameras.CameraOf(config.Current, incident.View) is { Enabled: true } camera)
            reported[incident] = new(camera, []);
        var state = reported.GetValueOrDefault(incident);
        List<Event> events;
        long? endUs;
        lock (incidents.Gate)
            (events, endUs) = (state is null ? [] : incident.Events(state.Camera), incident.HasEnded ? incident.LastUs : null);
        if (state is null)
            return clock.NowUs() - endUs >= PatienceUs;

        // Until its best moment is in the recording, an event is open, and shows the pose that it was first reported in.
        var isOver = clock.NowUs() - endUs >= RecordedAfterUs;
        foreach (var evt in events.Where(_ => !isOver))
        {
            evt.ClearEndUs();
            evt.Best = state.Events.GetValueOrDefault(evt.Id)?.Best ?? evt.Latest;
        }

        if (events.FindAll(evt => isOver || IsDue(state.Events.GetValueOrDefault(evt.Id), evt)) is [_, ..] due)
        {
            var all = IncidentGrouper.Together(events, incident.IncidentId, incident.StartUs, isOver ? endUs : null);
            due.ForEach(evt => state.Events[evt.Id] = evt);
            await writer.RecordAsync(all with { Events = due }, ct);
        }

        return isOver;
    }

    private async Task EndLeftoversAsync(CancellationToken ct)
    {
        var ours = reported.Values.SelectMany(state => state.Events.Keys).ToHashSet();
        var (events, open) = await recovery.FindOpenAsync(EventSource.Outpost, [], ct);
        var left = new EventReport(
            [.. events.Where(evt => !ours.Contains(evt.Id))], [.. open.Where(incident => !ours.Overlaps(incident.EventIds))]);
        if (left is not ([], []))
            await writer.RecordAsync(await recovery.EndAsync(left, ct), ct);
    }

    /// <param name="Camera">As it was at first, so that what has begun can be ended.</param>
    private sealed record Reported(CameraConfig Camera, Dictionary<string, Event> Events);
}
