using Egret.Contracts;
using Egret.Store;
using Egret.Store.Events;

namespace Egret.Events;

/// <summary>The changes that are not news, and so are not published: importing, keeping, marking as seen, and deleting.</summary>
public sealed class EventArchive(Database database, EventPictures pictures)
{
    /// <summary>Adds or replaces an event. What people have added to a stored one stays.</summary>
    public Task ImportAsync(Event evt, CancellationToken ct) => ImportAsync([evt], [], ct);

    public Task ImportAsync(Incident incident, CancellationToken ct) => ImportAsync([], [incident], ct);

    public Task ImportAsync(IEnumerable<Event> events, IEnumerable<Incident> incidents, CancellationToken ct) =>
        database.WriteAsync(
            async (_, transaction) =>
            {
                foreach (var evt in events)
                    await EventRows.SaveAsync(transaction, evt.WithAnnotationsOf(await EventRows.LockAsync(transaction, evt.Id)));
                foreach (var incident in incidents)
                    await EventRows.SaveAsync(transaction, incident);
                return true;
            },
            ct);

    public Task ImportAsync(Event evt, PictureKind kind, ReadOnlyMemory<byte> jpeg, CancellationToken ct) =>
        pictures.SaveAsync(evt, kind, jpeg, ct);

    /// <summary>Returns false if there is no such event.</summary>
    public async Task<bool> SetKeepAsync(string id, bool keep, CancellationToken ct) =>
        await database.ExecuteAsync("UPDATE events SET keep = @flag WHERE id = @id", new { id, flag = keep ? 1 : 0 }, ct) > 0;

    /// <summary>Returns how many of the incidents exist.</summary>
    public Task<int> SetReviewedAsync(IEnumerable<string> ids, bool reviewed, CancellationToken ct) => database.ExecuteAsync(
        "UPDATE incidents SET reviewed = @flag WHERE id = @id", ids.Select(id => new { id, flag = reviewed ? 1 : 0 }), ct);

    /// <summary>Deletes the full pictures of these events. Their thumbnails stay.</summary>
    public async Task DeleteSnapshotsAsync(IReadOnlyList<Event> events, CancellationToken ct)
    {
        await pictures.DeleteAsync(events, PictureKind.Snapshot, ct);
        await database.ExecuteAsync("UPDATE events SET has_snapshot = 0 WHERE id = @Id", IdsOf(events), ct);
    }

    /// <summary>Deletes events and their pictures: pictures first, so that a crash leaves none that nothing refers to.</summary>
    public async Task DeleteAsync(IReadOnlyList<Event> events, CancellationToken ct)
    {
        await pictures.DeleteAsync(events, PictureKind.Snapshot, ct);
        await pictures.DeleteAsync(events, PictureKind.Thumbnail, ct);
        await database.ExecuteAsync("DELETE FROM events WHERE id = @Id", IdsOf(events), ct);
    }

    /// <summary>Their events stay.</summary>
    public Task DeleteIncidentsAsync(IEnumerable<string> ids, CancellationToken ct) =>
        database.ExecuteAsync("DELETE FROM incidents WHERE id = @id", ids.Select(id => new { id }), ct);

    /// <summary>Notes that the footage of these events is gone.</summary>
    internal Task ClearClipsAsync(IReadOnlyList<Event> events, CancellationToken ct) =>
        database.ExecuteAsync("UPDATE events SET has_clip = 0 WHERE id = @Id", IdsOf(events), ct);

    private static IEnumerable<object> IdsOf(IEnumerable<Event> events) => events.Select(evt => new { evt.Id });
}
