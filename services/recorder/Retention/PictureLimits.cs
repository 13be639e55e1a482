using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Recorder.Peers;
using Egret.Recorder.Storage;
using Egret.Store;
using Egret.Store.Events;
using Egret.Store.Retention;
using Google.Protobuf;

namespace Egret.Recorder.Retention;

/// <summary>
/// The limits under which pictures are deleted. They are kept beside the events, and follow the config unless that would
/// delete in bulk.
/// </summary>
internal sealed class PictureLimits(
    Database database,
    EventStore eventStore,
    ArchiveClock archiveClock,
    HeldDeletions heldDeletions,
    LiveConfig config,
    TimeProvider clock,
    OtherRecorders? others = null)
{
    private readonly ConcurrencyGate gate = new();
    private long? lastReview;

    public static Schema Schema { get; } =
        new("retention", ["CREATE TABLE picture_limits (id BIGINT PRIMARY KEY, state TEXT NOT NULL)"]);

    private bool Leads => others?.Leads ?? true;

    private RetentionLimits Configured => ConfiguredLimits.OfPictures(config.Unswitched);

    private static RetentionLimits Unlimited => new() { Others = new() { PictureDays = double.PositiveInfinity } };

    /// <summary>Makes the limits a change again, so that events that are added from elsewhere are not deleted unasked.</summary>
    public static async Task ForgetLimitsInForceAsync(Database database, CancellationToken ct)
    {
        if (await LoadAsync(database, ct) is { Wanted.Others: not null } state)
            await SaveAsync(database, new(state) { InForce = Unlimited }, ct);
    }

    /// <summary>Brings the limits in force up to date, and returns them. Null if another recorder sees to the pictures.</summary>
    public async Task<RetentionLimits?> ReviewAsync(CancellationToken ct) => (await ReviewAsync(null, ct)).InForce;

    /// <summary>Lets the deletion go ahead at the next pass. Returns null if no such deletion is held.</summary>
    public async Task<HeldDeletion?> ConfirmAsync(string id, CancellationToken ct) => (await ReviewAsync(id, ct)).Confirmed;

    /// <summary>What would be held for these limits. Null unless they keep less than the config does now.</summary>
    public async Task<HeldDeletion?> PreviewAsync(RetentionLimits limits, CancellationToken ct)
    {
        if (!Leads || limits.Equals(Configured))
            return null;
        var now = (await LoadAsync(database, ct)).Following(Configured, default);
        var next = now.Following(limits, default);
        return now.IsTightenedBy(next, default) ? await HeldForAsync(next, ct) : null;
    }

    /// <summary>The limits in force, with nothing decided or written.</summary>
    public async Task<RetentionLimits> ReadAsync(CancellationToken ct) =>
        (await LoadAsync(database, ct)).Following(Configured, default).InForce;

    private async Task<(RetentionLimits? InForce, HeldDeletion? Confirmed)> ReviewAsync(string? confirmedId, CancellationToken ct)
    {
        if (!Leads)
        {
            lastReview = null;
            heldDeletions.Set("pictures", null);
            return (null, null);
        }

        using var turn = await gate.EnterAsync(ct);
        var stored = await LoadAsync(database, ct);
        var state = stored.Following(Configured, default);
        var held = state.HasPendingChange ? await HeldForAsync(state, ct) : null;
        state = state.Holding(held, lastReview is { } last ? (long)clock.GetElapsedTime(last).TotalMicroseconds : 0);
        lastReview = clock.GetTimestamp();
        var confirmed = held?.Id == confirmedId ? held : null;
        if (held is null or { RemainingUs: 0 } || confirmed is not null)
            (state, held) = (state.Accepted().Holding(null, 0), null);
        if (!state.Equals(stored))
            await SaveAsync(database, state, ct);
        heldDeletions.Set("pictures", held);
        return (state.InForce, confirmed);
    }

    private static async Task<RetentionState> LoadAsync(Database database, CancellationToken ct) =>
        await database.FindAsync<string>("SELECT state FROM picture_limits", null, ct) is { } json
        && RetentionState.Read(json) is { } state
            ? state
            : RetentionState.Initial(Unlimited);

    private static Task<int> SaveAsync(Database database, RetentionState state, CancellationToken ct) => database.ExecuteAsync(
        "INSERT INTO picture_limits VALUES (1, @json) ON CONFLICT (id) DO UPDATE SET state = excluded.state",
        new { json = JsonFormatter.Default.Format(state) },
        ct);

    /// <summary>Null if the pending change would delete no more than a normal hour's pictures.</summary>
    private async Task<HeldDeletion?> HeldForAsync(RetentionState state, CancellationToken ct)
    {
        var ages = archiveClock.Read();
        var (before, after) = (new RetentionPolicy(state.InForce, ages), new RetentionPolicy(state.Wanted, ages));
        var shortestDays = state.Wanted.Cameras.Values.Append(state.Wanted.Others)
            .Min(rule => rule.PictureDaysByLabel.Values.Append(rule.PictureDays).Min());
        var untilUs = ages.NowUs - (long)(shortestDays * Us.Day);
        var (all, going, oldestUs) = (0L, 0L, untilUs);
        await foreach (var (evt, _) in eventStore.ScanAsync(new() { Open = false, Keep = false, StartedBeforeUs = untilUs }, ct))
        {
            (all, oldestUs) = (all + 1, Math.Min(oldestUs, evt.StartUs));
            var newlyDue = after.RankOf(evt) == Rank.PastItsDays && before.RankOf(evt) != Rank.PastItsDays;
            if (newlyDue && (evt.HasSnapshot || !evt.HasClip))
                going++;
        }

        var perHour = all * Us.Hour / Math.Max(Us.Hour, untilUs - oldestUs);
        return going <= Math.Max(Holds.AlwaysFew, perHour) ? null : new()
        {
            Id = state.IdOf("pictures"),
            Message = RetentionMessages.HeldPictures(state, going),
            Count = going,
            RemainingUs = Holds.LongestUs,
        };
    }
}
