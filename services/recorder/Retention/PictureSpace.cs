using Egret.Contracts;
using Egret.Events;
using Egret.Recorder.Storage;
using Egret.Store;
using Egret.Store.Events;

namespace Egret.Recorder.Retention;

/// <summary>
/// Gives up events' full pictures for room, where they share the recordings' disk. The events and thumbnails stay.
/// </summary>
internal sealed class PictureSpace(
    Volume volume,
    Disk disk,
    EventStore eventStore,
    EventArchive archive,
    EventPictures pictures,
    PictureLimits limits,
    KeepMarks marks,
    ArchiveClock archiveClock,
    StorageHealth health,
    TimeProvider clock)
{
    private const int PageSize = 500;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>Deletes those that rank below the newest footage, worst first. Returns the bytes freed.</summary>
    public async Task<long> FreeAsync(long neededBytes, CancellationToken ct)
    {
        if (pictures is not FilePictures files || !Directory.Exists(files.Root) || !disk.AreOnOneDisk(files.Root, volume.Root))
            return 0;
        var (freedBytes, early) = (0L, 0);
        using var timeout = new CancellationTokenSource(Patience, clock);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(ct, timeout.Token);
        try
        {
            var policy = new RetentionPolicy(await limits.ReadAsync(stop.Token), archiveClock.Read());
            foreach (var rank in (Rank[])[Rank.PastItsDays, Rank.DetectionPicture, Rank.AlertPicture])
            {
                var query =
                    new EventQuery { Open = false, Keep = false, HasSnapshot = true, OldestFirst = true, Limit = PageSize };
                while (freedBytes < neededBytes && await eventStore.ListAsync(query, stop.Token) is [.., var last] page)
                {
                    List<Event> going = [];
                    foreach (var (evt, _) in page.TakeWhile(_ => freedBytes < neededBytes))
                    {
                        if (policy.RankOf(evt) != rank || marks.Find(evt.Id) is not null)
                            continue;
                        going.Add(evt);
                        freedBytes += files.SizeOf(evt, PictureKind.Snapshot);
                    }

                    early += rank == Rank.PastItsDays ? 0 : going.Count;
                    await archive.DeleteSnapshotsAsync(going, CancellationToken.None);
                    query = query with { StartedAfterUs = last.Event.StartUs };
                }
            }
        }
        catch (Exception error)
            when (Database.IsOutage(error) || (error is OperationCanceledException && !ct.IsCancellationRequested))
        {
            // Footage makes the room instead.
        }

        if (early > 0)
        {
            health.Warn(
                "pictures",
                $"The disk of {volume.Root} is so full that events' pictures are deleted before their days: {early} just now. " +
                "Free some space, or lower snapshots.retain.",
                TimeSpan.FromDays(1));
        }

        return freedBytes;
    }
}
