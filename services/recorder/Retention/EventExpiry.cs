using Egret.Config;
using Egret.Contracts;
using Egret.Recorder.Index;
using Egret.Recorder.Peers;
using Egret.Recorder.Storage;
using Egret.Store.Events;

namespace Egret.Recorder.Retention;

/// <summary>An event lives as long as its footage or its picture does, and an incident as long as one of its events.</summary>
internal sealed class EventExpiry(
    EventStore events,
    IncidentStore incidents,
    Volume volume,
    Indexer indexer,
    RecentChanges changes,
    IndexReader index,
    KeepMarks marks,
    PictureLimits limits,
    ArchiveClock archiveClock,
    LiveConfig config,
    OtherRecorders? others = null)
{
    private const int PageSize = 500;

    // By then the file with its last second has been closed and indexed.
    private const long SettledUs = RecordingKey.LongestUs;

    public async Task RunAsync(CancellationToken ct)
    {
        var inForce = await limits.ReviewAsync(ct);
        // Until the index has been through the volume, it would show events as having no footage.
        if (volume.FindId() is not { } volumeId || !indexer.Knows(volumeId) || !marks.Load())
            return;
        var ages = archiveClock.Read();
        await EndMarksAsync(ages, ct);
        if (inForce is null || (others is not null && !await others.AllAreListedAsync(ct)))
            return;

        var policy = new RetentionPolicy(inForce, ages);
        var settled = new EventQuery
        {
            Open = false,
            OldestFirst = true,
            Limit = PageSize,
            StartedBeforeUs = ages.NowUs - SettledUs,
        };
        for (var query = settled; await events.ListAsync(query, ct) is [.., var last] page;)
        {
            if (!await ExpireAsync(page, policy, ages, volumeId, ct))
                return;
            query = query with { StartedAfterUs = last.Event.StartUs };
        }

        await ExpireIncidentsAsync(ages, ct);
    }

    // An event that was marked while it was open protects all later footage, until its end is known.
    private async Task EndMarksAsync(Ages ages, CancellationToken ct)
    {
        foreach (var mark in marks.All().Where(mark => !mark.HasEndUs))
        {
            var visit = (await events.FindAsync(mark.Id, ct))?.Event;
            if (visit is { HasEndUs: false })
                continue;
            var ended = mark.Clone();
            ended.EndUs = visit is null ? ages.NowUs : EventFootage.Of(visit, config.Current).EndUs;
            if (marks.Find(mark.Id) is not null)
                marks.Save(ended);
        }
    }

    /// <summary>Returns false if the index is being rebuilt.</summary>
    private async Task<bool> ExpireAsync(
        IReadOnlyList<StoredEvent> page, RetentionPolicy policy, Ages ages, long volumeId, CancellationToken ct)
    {
        List<Event> clipless = [], pictureless = [], expired = [];
        foreach (var (visit, _) in page.Where(stored => !stored.Keep && marks.Find(stored.Event.Id) is null))
        {
            var hasClip = visit.HasClip && (visit.EndUs > ages.NowUs - SettledUs
                || IsUnindexed(visit)
                || await index.HasFootageAsync(visit.Camera, visit.StartUs, visit.EndUs + 1, ct)
                || (others is not null && await others.HaveFootageAsync(visit.Camera, visit.StartUs, visit.EndUs + 1, ct)));
            var pictureExpired = policy.RankOf(visit) == Rank.PastItsDays;
            if (pictureExpired && !hasClip)
                expired.Add(visit);
            else if (pictureExpired && visit.HasSnapshot)
                pictureless.Add(visit);
            else if (visit.HasClip && !hasClip)
                clipless.Add(visit);
        }

        // An index that was being rebuilt meanwhile would have shown no footage.
        if (!indexer.Knows(volumeId))
            return false;
        if (clipless.Count > 0)
            await events.ClearClipsAsync(clipless.Select(visit => visit.Id), ct);
        if (pictureless.Count > 0)
            await events.DeleteSnapshotsAsync(pictureless, ct);
        if (expired.Count > 0)
            await events.DeleteAsync(expired, ct);
        return true;
    }

    // While the index cannot be written, it knows nothing of the newest footage.
    private bool IsUnindexed(Event visit) =>
        changes.IsTouched(HourKey.At(visit.Camera, visit.StartUs))
            || changes.IsTouched(HourKey.At(visit.Camera, visit.StartUs - RecordingKey.LongestUs));

    private async Task ExpireIncidentsAsync(Ages ages, CancellationToken ct)
    {
        var settled = new IncidentQuery
        {
            Open = false,
            OldestFirst = true,
            Limit = PageSize,
            StartedBeforeUs = ages.NowUs - SettledUs,
        };
        for (var query = settled; await incidents.ListAsync(query, ct) is [.., var last] page;)
        {
            List<string> empty = [];
            foreach (var incident in page)
            {
                if (await incident.EventIds.ToAsyncEnumerable()
                    .AllAsync(async (id, _) => await events.FindAsync(id, ct) is null, ct))
                {
                    empty.Add(incident.Id);
                }
            }

            if (empty.Count > 0)
                await incidents.DeleteAsync(empty, ct);
            query = query with { StartedAfterUs = last.StartUs };
        }
    }
}
