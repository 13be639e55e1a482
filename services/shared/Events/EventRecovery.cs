using Egret.Contracts;
using Egret.Store.Events;

namespace Egret.Events;

/// <summary>Finds what a producer that has died or gone left open.</summary>
public sealed class EventRecovery(EventStore eventStore, IncidentStore incidentStore)
{
    /// <param name="cameras">Empty for all.</param>
    public async Task<EventReport> FindOpenAsync(EventSource source, IReadOnlyList<string> cameras, CancellationToken ct) => new(
        await eventStore.ScanAsync(new() { Cameras = cameras, Open = true }, ct)
            .Select(stored => stored.Event).Where(evt => evt.Source == source).ToListAsync(ct),
        await incidentStore.ScanAsync(new() { Cameras = cameras, Open = true }, ct)
            .Where(incident => incident.Source == source).ToListAsync(ct));

    /// <summary>The report that ends each at the last moment that it is known to have lasted.</summary>
    public async Task<EventReport> EndAsync(EventReport open, CancellationToken ct)
    {
        static long LastUs(Event evt) => evt.HasEndUs ? evt.EndUs : evt.Latest?.TimeUs ?? evt.StartUs;
        List<Incident> incidents = [];
        foreach (var incident in open.Incidents)
        {
            var members = incident.EventIds.Count == 0 ? [] : await eventStore.ListAsync(new() { Ids = incident.EventIds }, ct);
            incidents.Add(new(incident) { EndUs = members.Select(each => LastUs(each.Event)).Append(incident.StartUs).Max() });
        }

        return new([.. open.Events.Select(evt => new Event(evt) { EndUs = LastUs(evt) })], incidents);
    }
}
