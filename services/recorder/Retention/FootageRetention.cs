using Egret.Contracts;
using Egret.Platform;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Retention;

/// <summary>Deletes footage for its age and for room, in the policy's order, and reports what is held or goes early.</summary>
internal sealed class FootageRetention(
    Volume volume,
    Disk disk,
    Inventory inventory,
    RetentionFile file,
    ActivityLoop activity,
    FootageDeleter deleter,
    SpaceGuard guard,
    KeepMarks marks,
    PictureSpace pictures,
    ArchiveClock archiveClock,
    HeldDeletions heldDeletions,
    StorageHealth health,
    TimeProvider clock)
{
    // A little more goes than is lacking, so that the volume is not gone through at every check.
    private const int HourFractionFreedAhead = 12;

    private readonly ConcurrencyGate gate = new();
    private long? lastReview;

    /// <summary>As of the last pass. Null if no days are written.</summary>
    public StorageOutlook? Outlook { get; private set; }

    public async Task RunAsync(CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        volume.Claim();
        var space = Space();
        var state = file.Read(space);
        health.Warn(
            "reserve",
            state.Wanted.ReserveIsImpossible(space)
                ? $"storage.min_free_gb is more than the disk's {RetentionMessages.Size(space.TotalBytes)}, and is ignored."
                : null);

        // With no limits and room to spare, there is no need to go through the volume.
        if (state is { HasPendingChange: false, Capacity: null, HeldId: "", Shortfalls: [], Wanted.HasMaxGb: false }
            && !state.Wanted.HasDays() && space.FreeBytes >= state.Wanted.ReserveBytes(space))
        {
            file.Save(state);
            Outlook = null;
            health.Warn("shortfall", null);
            health.Warn("space", null);
            return;
        }

        var knowsMarks = marks.Load();
        var contents = await ReadAsync(ct);
        var (review, _) = Review(contents);
        var deleted = await DeleteAsync(review, contents, knowsMarks, ct);
        Outlook = review.State.InForce.HasDays() ? StorageOutlook.Of(review.State, contents) : null;
        ReportShortfalls(review.State, deleted, contents);
    }

    /// <summary>Lets the deletion go ahead at the next pass. Returns null if no such deletion is held.</summary>
    public async Task<HeldDeletion?> ConfirmAsync(string id, CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        return Review(await ReadAsync(ct), id).Confirmed;
    }

    /// <summary>What would be held for these limits. Null unless they keep less than the config does now.</summary>
    public async Task<HeldDeletion?> PreviewAsync(RetentionLimits limits, CancellationToken ct)
    {
        var space = Space();
        var now = file.Read(space);
        var next = now.Following(limits, space);
        return now.IsTightenedBy(next, space) ? FootageReview.Of(next, await ReadAsync(ct)).Held : null;
    }

    /// <inheritdoc cref="RetentionFile.Adopt"/>
    public async Task AdoptAsync(string camera, CameraRetention? limits, long inheritedUntilUs, CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        file.Adopt(camera, limits, inheritedUntilUs, Space());
    }

    private DiskSpace Space() => disk.SpaceAt(Directory.CreateDirectory(volume.Root).FullName);

    private async Task<VolumeContents> ReadAsync(CancellationToken ct)
    {
        // Read first: whatever had been saved by then is in the journals that are read after.
        var unsettledFromUs = activity.UnsettledFromUs();
        var ages = archiveClock.Read();
        var hours = await inventory.ReadAsync(patience: null, ct);
        return new(hours, inventory.OpenBytes, Space(), ages) { UnsettledFromUs = unsettledFromUs, IsKept = marks.Protection() };
    }

    private (FootageReview Review, HeldDeletion? Confirmed) Review(VolumeContents contents, string? confirmedId = null)
    {
        var passedUs = lastReview is { } last ? (long)clock.GetElapsedTime(last).TotalMicroseconds : 0;
        lastReview = clock.GetTimestamp();
        var review = FootageReview.Of(file.Read(contents.Space), contents).After(passedUs);
        var confirmed = review.Held?.Id == confirmedId ? review.Held : null;
        if (confirmed is not null || review.Held is { HasRemainingUs: true, RemainingUs: 0 })
            review = review.Released(contents, byAdmin: confirmed is not null).After(0);
        file.Save(review.State);
        heldDeletions.Set("footage", review.Held);
        return (review, confirmed);
    }

    /// <param name="knowsMarks">When false, footage goes only to keep the disk from filling.</param>
    /// <returns>What went before its time.</returns>
    private async Task<List<RankedFile>> DeleteAsync(
        FootageReview review, VolumeContents contents, bool knowsMarks, CancellationToken ct)
    {
        var (limits, lackingBytes) = (review.State.InForce, review.ReserveBytes - contents.Space.FreeBytes);
        var aheadBytes = Math.Min(review.ReserveBytes / 20, contents.BytesPerHour.Values.Sum() / HourFractionFreedAhead);
        var overBytes = knowsMarks ? contents.UsedBytes - limits.MaxBytes() : 0;
        var policy = contents.PolicyOf(limits, review.State.Inherited);
        var freedBytes = 0L;
        List<RankedFile> early = [];
        void Delete(long neededBytes, Rank last)
        {
            if (!knowsMarks && neededBytes <= freedBytes)
                return;
            foreach (var gone in policy.Take(contents.Hours, neededBytes - freedBytes, deleter.Delete, last))
            {
                ct.ThrowIfCancellationRequested();
                if (gone.Rank != Rank.PastItsDays)
                    early.Add(gone);
                if ((freedBytes += gone.File.SizeBytes) >= neededBytes && !knowsMarks)
                    return;
            }
        }

        Delete(Math.Max(overBytes, lackingBytes > 0 ? lackingBytes + aheadBytes : 0), Rank.Alert);
        if (freedBytes < lackingBytes)
            lackingBytes -= await pictures.FreeAsync(lackingBytes - freedBytes, ct);
        if (freedBytes < Math.Max(overBytes, lackingBytes))
            Delete(Math.Max(overBytes, lackingBytes), Rank.Unsettled);
        health.Warn(
            "space",
            freedBytes >= lackingBytes
                ? null
                : $"The disk of {volume.Root} has less free space than storage.min_free_gb, and no old footage is left to " +
                    "delete, so only the last minutes are kept. Free some space, or lower that setting.");
        return early;
    }

    private void ReportShortfalls(RetentionState state, List<RankedFile> deleted, VolumeContents contents)
    {
        state = state.WithShortfalls(deleted.Concat(guard.TakeDeleted()), contents.Ages);
        file.Save(state);
        var usedBytes = contents.UsedBytes - deleted.Sum(gone => gone.File.SizeBytes);
        health.Warn("shortfall", state.Shortfalls.Count == 0 ? null : RetentionMessages.Shortfall(state.Shortfalls, usedBytes));
    }
}
