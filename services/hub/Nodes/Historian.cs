using Egret.Config;
using Egret.Hub.Storage;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Store.Nodes;

namespace Egret.Hub.Nodes;

/// <summary>
/// Carries views and events from the roster to the database, and events on to the bus. No sender waits for it: while the
/// database is away, they wait in the journal.
/// </summary>
internal sealed class Historian(
    Roster roster, Gallery gallery, NodeStore store, HubLimits limits, IPublisher bus, LiveConfig config, TimeProvider clock)
{
    public const int MostEventsOfNode = 200_000;

    private const int BatchSize = 200;
    private static readonly TimeSpan TrimEvery = TimeSpan.FromMinutes(10);

    private readonly Nudge nudge = new(clock);
    private readonly ConcurrencyGate gate = new();

    public void Nudge() => nudge.Call();

    public async Task RunAsync(CancellationToken ct)
    {
        roster.Adopt(await store.NodesAsync(ct));
        long? savedVersion = null, trimmedAt = null;
        for (; ; await nudge.WaitAsync(TimeSpan.FromSeconds(1), ct))
        {
            using (await gate.EnterAsync(ct))
            {
                if (roster.ViewsVersion is var version && version != savedVersion)
                    await store.SaveViewsAsync(roster.List(), ct);
                savedVersion = version;
                await SaveEventsAsync(ct);
            }

            if (trimmedAt is { } at && clock.GetElapsedTime(at) < TrimEvery)
                continue;
            trimmedAt = clock.GetTimestamp();
            await TrimAsync(ct);
        }
    }

    /// <summary>Returns false for a node that is not known.</summary>
    public async Task<bool> ForgetAsync(string id, CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        if (roster.List().Find(node => node.Id == id) is not { } node)
            return false;
        await store.ForgetAsync(id, ct);
        roster.Forget(id);
        foreach (var view in node.Views)
            gallery.Forget(view.Id);
        return true;
    }

    private async Task SaveEventsAsync(CancellationToken ct)
    {
        if (roster.Unsaved(BatchSize) is not [_, ..] batch)
            return;
        var news = await store.AddAsync(batch, ct);
        roster.MarkSaved(batch);
        nudge.Call();
        foreach (var told in news)
            await bus.PublishAsync(NodeStream.Topic, NodeStream.Camera, told, ct);
    }

    private async Task TrimAsync(CancellationToken ct)
    {
        if (config.Current.Hub is not { } hub)
            return;
        var oldestUs = await limits.OldestHistoryUsAsync(hub, ct);
        foreach (var node in roster.List())
            await store.TrimAsync(node.Id, oldestUs, MostEventsOfNode, ct);
    }
}
