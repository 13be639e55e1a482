using Egret.Config;
using Egret.Contracts;
using Egret.Store.Nodes;
using Egret.Store.Retention;

namespace Egret.Hub.Storage;

/// <summary>The limits under which the hub deletes. A new one that would delete in bulk waits for an admin.</summary>
internal sealed class HubLimits(HubLimitStore store, NodeStore nodes, TimeProvider clock)
{
    private const long DayUs = 86_400 * Microseconds.PerSecond;

    /// <summary>As of the last look. There is no limit until the database has been read once.</summary>
    public double ImageGb { get; private set; } = double.MaxValue;

    public async Task FollowImageGbAsync(ImageFolders images, CancellationToken ct) => ImageGb = await store.FollowAsync(
        HubLimitStore.MaxGb,
        images.WantedGb,
        _ => Task.Run(
            () =>
            {
                var days = images.BytesByDay();
                var overBytes = days.Sum() - (images.WantedGb * 1e9);
                return overBytes <= days.DefaultIfEmpty().Max() / 24.0 ? null : new HeldDeletion
                {
                    Message = $"The config now asks for at most {images.WantedGb} GB of the hub's pictures. That would delete " +
                        $"over {overBytes / 1e6:0.#} MB of them at once, out of {days.Sum() / 1e6:0.#} MB.",
                    SizeBytes = (long)overBytes,
                };
            },
            ct),
        ct);

    /// <summary>The time before which the nodes' events and readings are deleted.</summary>
    public async Task<long> OldestHistoryUsAsync(HubConfig settings, CancellationToken ct)
    {
        long Ago(double days) => (long)Math.Max(0, clock.NowUs() - (days * DayUs));
        return Ago(await store.FollowAsync(
            HubLimitStore.HistoryDays,
            settings.HistoryDays,
            async inForce =>
            {
                var going = await nodes.CountAsync(Ago(inForce), Ago(settings.HistoryDays), ct);
                var perHour = await nodes.CountAsync(Ago(1), long.MaxValue, ct) / 24;
                return going <= Math.Max(Holds.AlwaysFew, perHour) ? null : new()
                {
                    Message = $"The config now sets hub.history_days to {settings.HistoryDays}. That would delete {going} " +
                        "events and readings of the hub's nodes at once.",
                    Count = going,
                };
            },
            ct));
    }
}
