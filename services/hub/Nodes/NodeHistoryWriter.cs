using Egret.Config;
using Egret.Hub.Storage;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Store.Nodes;

namespace Egret.Hub.Nodes;

/// <summary>
/// Carries views and events from the node registry to the database, and events on to the bus. No sender waits for it: while the
/// database is away, they wait in the journal.
/// </summary>
internal sealed class NodeHistoryWriter(
    NodeRegistry registry,
    ViewPictureBuffer pictures,
    NodeStore store,
    HubLimits limits,
    IPublisher bus,
    LiveConfig config,
    TimeProvider clock)
{
    public const int MostEventsOfNode = 200_000;

    private const int BatchSize = 200;
    private static readonly TimeSpan TrimEvery = TimeSpan.FromMinutes(10);

    private readonly WakeSignal wakeup = new(clock);
    private readonly ConcurrencyGate gate = new();

    public void Wake() => wakeup.Set();

    public async Task RunAsync(CancellationToken ct)
    {
        registry.Adopt(await store.NodesAsync(ct));
        long? savedVersion = null, trimmedAt = null;
        for (; ; await wakeup.WaitAsync(TimeSpan.FromSeconds(1), ct))
        {
            using (await gate.EnterAsync(ct))
            {
                if (registry.ViewsVersion is var version && version != savedVersion)
                    await store.SaveViewsAsync(registry.List(), ct);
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
        if (registry.List().Find(node => node.Id == id) is not { } node)
            return false;
        await store.ForgetAsync(id, ct);
        registry.Forget(id);
        foreach (var view in node.Views)
            pictures.Forget(view.Id);
        return true;
    }

    private async Task SaveEventsAsync(CancellationToken ct)
    {
        if (registry.Unsaved(BatchSize) is not [_, ..] batch)
            return;
        var news = await store.AddAsync(batch, ct);
        registry.MarkSaved(batch);
        wakeup.Set();
        foreach (var told in news)
            await bus.PublishAsync(NodeStream.Topic, NodeStream.Camera, told, ct);
    }

    private async Task TrimAsync(CancellationToken ct)
    {
        if (config.Current.Hub is not { } hub)
            return;
        var oldestUs = await limits.OldestHistoryUsAsync(hub, ct);
        foreach (var node in registry.List())
            await store.TrimAsync(node.Id, oldestUs, MostEventsOfNode, ct);
    }
}
