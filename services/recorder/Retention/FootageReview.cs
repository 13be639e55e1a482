using Egret.Contracts;
using Egret.Recorder.Storage;
using Egret.Store.Retention;

namespace Egret.Recorder.Retention;

/// <summary>Decides what may be deleted now, and what is held for an admin. It reads no clock and does no I/O.</summary>
/// <param name="State">With each change that deletes little accepted.</param>
/// <param name="ReserveBytes">How much is to be left free: less than the limits say, by what another program has taken.</param>
internal sealed record FootageReview(RetentionState State, long ReserveBytes, HeldDeletion? Held)
{
    /// <summary>Whether what is held includes footage from before the upgrade, and so says so.</summary>
    private bool HoldsInherited { get; init; }

    public static FootageReview Of(RetentionState state, VolumeContents volume)
    {
        state = WithCapacity(state, volume);
        var takenBytes = TakenByOthers(state, volume);
        if (state.HasPendingChange && !ChangeDeletesInBulk(state, volume, takenBytes))
            state = Accept(state, volume, othersToo: takenBytes == 0);

        var reserveBytes = Reserve(state.InForce, volume.Space, takenBytes);
        var hasInherited = volume.Hours.Any(hour => hour.Files is [var first, ..] && first.StartUs < state.Inherited?.UntilUs);
        if (!state.HasPendingChange && takenBytes == 0 && !hasInherited)
            return new(state, reserveBytes, null);

        var (held, inherited) = (new FootageTotals(), new FootageTotals());
        var goingAnyway = volume.DeletedBy(state.InForce, state.Inherited, reserveBytes).Select(file => file.Key).ToHashSet();
        var withInherited = volume.PolicyOf(state.Wanted, state.Inherited);
        foreach (var file in volume.DeletedBy(state.Wanted, null, state.Wanted.ReserveBytes(volume.Space)))
        {
            if (goingAnyway.Contains(file.Key))
                continue;
            held.Add(file);
            if (file.Rank == Rank.PastItsDays && withInherited.RankOf(file.Key.Camera, file.File).Rank != Rank.PastItsDays)
                inherited.Add(file);
        }

        var timed = state.HasPendingChange || takenBytes > 0;
        if (!timed && inherited.Count == 0)
            return new(state, reserveBytes, null);
        var deletion = new HeldDeletion
        {
            Id = state.IdOf(takenBytes > 0 ? "others" : "footage"),
            Message = RetentionMessages.Held(state, volume.Space, held, inherited, takenBytes),
            SizeBytes = held.SizeBytes,
            Count = held.Count,
        };
        if (timed)
            deletion.RemainingUs = Holds.LongestUs;
        return new(state, reserveBytes, deletion) { HoldsInherited = inherited.Count > 0 };
    }

    /// <summary>Counts time towards the end of the hold.</summary>
    public FootageReview After(long passedUs) => this with { State = State.Holding(Held, passedUs) };

    /// <summary>Lets the held deletion go ahead. Inherited footage goes only when an admin who was told of it says so.</summary>
    public FootageReview Released(VolumeContents volume, bool byAdmin)
    {
        var state = Accept(State, volume, othersToo: true);
        if (byAdmin && HoldsInherited)
            state.Inherited = null;
        return Of(state, volume);
    }

    private static RetentionState Accept(RetentionState state, VolumeContents volume, bool othersToo)
    {
        var next = state.Accepted();
        // Otherwise the lack of room that was just accepted would be blamed on other files.
        if (othersToo && volume.Space.FreeBytes < next.InForce.ReserveBytes(volume.Space))
            next.Capacity = new() { UsualBytes = volume.CapacityBytes, ShortAtUs = volume.Ages.NowUs };
        return next;
    }

    private static bool ChangeDeletesInBulk(RetentionState state, VolumeContents volume, long takenBytes)
    {
        var (before, after) = (Reserve(state.InForce, volume.Space, takenBytes), Reserve(state.Wanted, volume.Space, takenBytes));
        var goingAnyway = volume.DeletedBy(state.InForce, null, before).Select(file => file.Key).ToHashSet();
        var (more, allowedBytes, freedBytes) = (new Dictionary<string, long>(), volume.BulkBytes, 0L);
        foreach (var (key, file, _, _, _) in volume.DeletedBy(state.Wanted, null, after))
        {
            freedBytes += file.SizeBytes;
            if (goingAnyway.Contains(key))
                continue;
            more[key.Camera] = more.GetValueOrDefault(key.Camera) + file.SizeBytes;
            if (more[key.Camera] > volume.BytesPerHour[key.Camera] || (allowedBytes -= file.SizeBytes) < 0)
                return true;
        }

        // However little there is so far, limits that no deleting can meet would take all footage from now on.
        var excessBytes = volume.ExcessBytes(state.Wanted, after);
        return excessBytes > freedBytes && excessBytes > volume.ExcessBytes(state.InForce, before);
    }

    /// <summary>While the disk is short of room, notes how much space other files left when that began.</summary>
    private static RetentionState WithCapacity(RetentionState state, VolumeContents volume)
    {
        var (next, nowUs, reserveBytes) = (state.Clone(), volume.Ages.NowUs, state.InForce.ReserveBytes(volume.Space));
        var sinceUs = Math.Abs(nowUs - state.Capacity?.ShortAtUs ?? long.MaxValue);
        if (volume.Space.FreeBytes >= reserveBytes)
        {
            // Just after room was made, the disk is still at its limit.
            if (sinceUs > Us.Hour || volume.Space.FreeBytes - reserveBytes > volume.BulkBytes)
                next.Capacity = null;
            return next;
        }

        // Pictures, logs and databases grow too. An hour's footage a day is let go unannounced.
        var usualBytes = state.Capacity is { } known
            ? known.UsualBytes - (long)((double)volume.BytesPerHour.Values.Sum() * Math.Min(sinceUs, Us.Hour) / Us.Day)
            : volume.UsedBytes + reserveBytes;
        next.Capacity = new() { UsualBytes = Math.Max(usualBytes, volume.CapacityBytes), ShortAtUs = nowUs };
        return next;
    }

    /// <summary>How much room other files have taken from the recordings, if making up for it would delete in bulk.</summary>
    private static long TakenByOthers(RetentionState state, VolumeContents volume) =>
        volume.Space.FreeBytes < state.InForce.ReserveBytes(volume.Space)
        && state.Capacity?.UsualBytes - volume.CapacityBytes is { } taken
        && taken > volume.BulkBytes
        && volume.BytesPerHour.Count > 0
            ? taken
            : 0;

    private static long Reserve(RetentionLimits limits, DiskSpace space, long takenBytes) =>
        Math.Max(limits.LeastFreeBytes(space), limits.ReserveBytes(space) - takenBytes);
}
