using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Recorder.Index;
using Egret.Recorder.Peers;
using Egret.Recorder.Storage;
using Egret.Store.Events;

namespace Egret.Recorder.Retention;

/// <summary>Tells <see cref="EventExpiry"/> which events still have footage or a picture, and ends their keep marks.</summary>
internal sealed class EventRetention(
    EventStore eventStore,
    EventExpiry expiry,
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
        var media = new MediaFacts(
            IsKept: evt => marks.Find(evt.Id) is not null,
            HasFootageAsync: async evt => evt.EndUs > ages.NowUs - SettledUs
                || IsUnindexed(evt)
                || await index.HasFootageAsync(evt.Camera, evt.StartUs, evt.EndUs + 1, ct)
                || (others is not null && await others.HaveFootageAsync(evt.Camera, evt.StartUs, evt.EndUs + 1, ct)),
            HasPictureExpired: evt => policy.RankOf(evt) == Rank.PastItsDays,
            IsReliable: () => indexer.Knows(volumeId));
        await expiry.RunAsync(ages.NowUs - SettledUs, media, ct);
    }

    // An event that was marked while it was open protects all later footage, until its end is known.
    private async Task EndMarksAsync(Ages ages, CancellationToken ct)
    {
        foreach (var mark in marks.All().Where(mark => !mark.HasEndUs))
        {
            var evt = (await eventStore.FindAsync(mark.Id, ct))?.Event;
            if (evt is { HasEndUs: false })
                continue;
            var ended = mark.Clone();
            ended.EndUs = evt is null ? ages.NowUs : EventFootage.Of(evt, config.Current).EndUs;
            if (marks.Find(mark.Id) is not null)
                marks.Save(ended);
        }
    }

    // While the index cannot be written, it knows nothing of the newest footage.
    private bool IsUnindexed(Event evt) =>
        changes.IsTouched(HourKey.At(evt.Camera, evt.StartUs))
            || changes.IsTouched(HourKey.At(evt.Camera, evt.StartUs - RecordingKey.LongestUs));
}
