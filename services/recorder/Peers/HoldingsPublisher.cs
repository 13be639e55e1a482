using System.Collections.Concurrent;
using Egret.Os;
using Egret.Platform.Sharing;
using Egret.Recorder.Footage;
using Egret.Recorder.Index;
using Egret.Recorder.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Egret.Recorder.Peers;

/// <summary>
/// Keeps the cluster's index up with this recorder's: all of it at start and daily, and each change as it comes.
/// </summary>
internal sealed class HoldingsPublisher(
    HoldingsTable table,
    Volume volume,
    Catalog catalog,
    Indexer indexer,
    IndexReader index,
    RecentChanges changes,
    StorageHealth health,
    [FromKeyedServices(RecorderRegistration.Service)] IReplicas replicas,
    TimeProvider clock) : BackgroundService
{
    private const long StillGrowing = -1;

    private readonly SemaphoreSlim turn = new(1);
    private readonly ConcurrentDictionary<HourKey, bool> changed = new();
    private readonly Dictionary<string, (HourKey Hour, List<Interval> Stretches)> growing = [];
    private HashSet<RecordingKey> openFiles = [];
    private long? mounted;
    private (long Volume, long At)? listed;

    /// <summary>Returns once the cluster's index has every change so far.</summary>
    public async Task PublishAsync(CancellationToken ct)
    {
        await turn.WaitAsync(ct);
        try
        {
            var volumeId = volume.Claim();
            if (mounted != volumeId)
                await table.MountAsync(volumeId, replicas.Self, ct);
            mounted = volumeId;

            var open = changes.OpenFiles.Where(file => !file.IsEmpty).Select(file => file.Key).ToHashSet();
            foreach (var key in open.Except(openFiles))
                changed[key.Hour] = true;
            openFiles = open;

            var all = indexer.Knows(volumeId) && (listed?.Volume != volumeId || clock.GetElapsedTime(listed.Value.At).Days > 0);
            if (all)
                await FindDifferencesAsync(volumeId, ct);
            foreach (var hour in changed.Keys.OrderByDescending(hour => hour.StartUs))
                await PublishAsync(volumeId, hour, ct);
            if (!all)
                return;
            await table.MarkListedAsync(volumeId, ct);
            listed = (volumeId, clock.GetTimestamp());
        }
        catch
        {
            // The database may have come back from a backup.
            (mounted, listed) = (null, null);
            throw;
        }
        finally
        {
            turn.Release();
        }
    }

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        changes.HourChanged += hour => changed[hour] = true;
        return base.StartAsync(cancellationToken);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => clock.RepeatAsync(
        TimeSpan.FromSeconds(1),
        CatchUpAsync,
        error => health.Warn("holdings", $"The cluster's index of recordings is behind: {error.Message} Recording goes on."),
        stoppingToken,
        waitFirst: true);

    private async Task CatchUpAsync(CancellationToken ct)
    {
        if (!replicas.InTouch)
            return;
        await PublishAsync(ct);
        health.Warn("holdings", null);
    }

    private async Task FindDifferencesAsync(long volumeId, CancellationToken ct)
    {
        growing.Clear();
        var published = await table.SizesAsync(volumeId, ct);
        var own = (await index.HoursAsync(ct)).Where(hour => hour.Volume == volumeId)
            .ToDictionary(hour => hour.Key, hour => hour.SizeBytes);
        foreach (var hour in own.Keys.Union(published.Keys))
        {
            if (own.GetValueOrDefault(hour) != published.GetValueOrDefault(hour))
                changed[hour] = true;
        }
    }

    private async Task PublishAsync(long volumeId, HourKey hour, CancellationToken ct)
    {
        changed.TryRemove(hour, out _);
        var files = (await catalog.FindAsync(hour.Camera, hour.StartUs, hour.EndUs, ct)).FindAll(file => file.Key.Hour == hour);
        var stretches = Interval.Union(
            files.Select(file => new Interval(file.StartUs, file.OpenTable is null ? file.EndUs : long.MaxValue)));
        var open = files.Exists(file => file.OpenTable is not null);
        if (growing.TryGetValue(hour.Camera, out var last) && last.Hour == hour)
        {
            if (last.Stretches.SequenceEqual(stretches))
                return;
            growing.Remove(hour.Camera);
        }

        await table.SaveAsync(volumeId, hour, open ? StillGrowing : files.Sum(file => file.SizeBytes), stretches, ct);
        if (open)
            growing[hour.Camera] = (hour, stretches);
    }
}
