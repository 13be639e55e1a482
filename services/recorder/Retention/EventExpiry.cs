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
    Indexer indexer,
    IndexReader index,
    KeepMarks marks,
    ArchiveClock archiveClock,
    LiveConfig config,
    OtherRecorders? others = null)
{
    private const int PageSize = 500;

    // By then the file with its last second has been closed and indexed.
    private const long SettledUs = RecordingKey.LongestUs;

    /// <summary>Returns false if the index was behind.</summary>
    public async Task<bool> RunAsync(CancellationToken ct)
    {
        if (indexer.CurrentVolume is not { } volumeId)
            return false;
        if (!marks.Load())
            return true;
        var ages = archiveClock.Read();
        await EndMarksAsync(ages, ct);
        if (others is not null && !await others.MayExpireEventsAsync(ct))
            return true;

        var settled = new EventQuery
        {
            Open = false,
            OldestFirst = true,
            Limit = PageSize,
            StartedBeforeUs = ages.NowUs - SettledUs,
        };
        for (var query = settled; await events.ListAsync(query, ct) is [.., var last] page;)
        {
            if (!await ExpireAsync(page, ages, volumeId, ct))
                return false;
            query = query with { StartedAfterUs = last.Event.StartUs };
        }

        await ExpireIncidentsAsync(ages, ct);
        return true;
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

    private async Task<bool> ExpireAsync(IReadOnlyList<StoredEvent> page, Ages ages, long volumeId, CancellationToken ct)
    {
        List<Event> clipless = [], pictureless = [], expired = [];
        foreach (var (visit, _) in page.Where(stored => !stored.Keep && marks.Find(stored.Event.Id) is null))
        {
            var hasClip = visit.HasClip && (visit.EndUs > ages.NowUs - SettledUs
                || await index.HasFootageAsync(visit.Camera, visit.StartUs, visit.EndUs + 1, ct)
                || (others is not null && await others.HaveFootageAsync(visit.Camera, visit.StartUs, visit.EndUs + 1, ct)));
            var retain = (config.Current.Cameras.GetValueOrDefault(visit.Camera)?.Snapshots ?? new()).Retain;
            var pictureExpired = ages.DaysSince(visit.EndUs) > retain.Objects.GetValueOrDefault(visit.Label, retain.Default);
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
