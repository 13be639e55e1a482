using Egret.Contracts;
using Egret.Store.Events;

namespace Egret.Events;

/// <summary>What the recorder knows of events' media.</summary>
/// <param name="IsReliable">False while its index is being rebuilt, and would show events as having no footage.</param>
public sealed record MediaFacts(
    Func<Event, bool> IsKept,
    Func<Event, Task<bool>> HasFootageAsync,
    Func<Event, bool> HasPictureExpired,
    Func<bool> IsReliable);

/// <summary>An event lives as long as its footage or its picture does, and an incident as long as one of its events.</summary>
public sealed class EventExpiry(EventStore eventStore, IncidentStore incidentStore, EventArchive archive)
{
    private const int PageSize = 500;

    public async Task RunAsync(long startedBeforeUs, MediaFacts media, CancellationToken ct)
    {
        var query = new EventQuery { Open = false, OldestFirst = true, Limit = PageSize, StartedBeforeUs = startedBeforeUs };
        while (await eventStore.ListAsync(query, ct) is [.., var last] page)
        {
            List<Event> clipless = [], pictureless = [], expired = [];
            foreach (var (evt, _) in page.Where(stored => !stored.Keep && !media.IsKept(stored.Event)))
            {
                var (hasClip, pictureExpired) = (evt.HasClip && await media.HasFootageAsync(evt), media.HasPictureExpired(evt));
                if (pictureExpired && !hasClip)
                    expired.Add(evt);
                else if (pictureExpired && evt.HasSnapshot)
                    pictureless.Add(evt);
                else if (evt.HasClip && !hasClip)
                    clipless.Add(evt);
            }

            if (!media.IsReliable())
                return;
            if (clipless.Count > 0)
                await archive.ClearClipsAsync(clipless, ct);
            if (pictureless.Count > 0)
                await archive.DeleteSnapshotsAsync(pictureless, ct);
            if (expired.Count > 0)
                await archive.DeleteAsync(expired, ct);
            query = query with { StartedAfterUs = last.Event.StartUs };
        }

        await ExpireIncidentsAsync(startedBeforeUs, ct);
    }

    private async Task ExpireIncidentsAsync(long startedBeforeUs, CancellationToken ct)
    {
        var query = new IncidentQuery { Open = false, OldestFirst = true, Limit = PageSize, StartedBeforeUs = startedBeforeUs };
        while (await incidentStore.ListAsync(query, ct) is [.., var last] page)
        {
            List<string> empty = [];
            foreach (var incident in page)
            {
                if (await incident.EventIds.ToAsyncEnumerable()
                    .AllAsync(async (id, _) => await eventStore.FindAsync(id, ct) is null, ct))
                {
                    empty.Add(incident.Id);
                }
            }

            if (empty.Count > 0)
                await archive.DeleteIncidentsAsync(empty, ct);
            query = query with { StartedAfterUs = last.StartUs };
        }
    }
}
