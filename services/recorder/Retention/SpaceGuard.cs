using System.Collections.Concurrent;
using Egret.Os;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;
using Microsoft.Extensions.Hosting;

namespace Egret.Recorder.Retention;

/// <summary>
/// Watches the free space. When the disk is really full, it makes room at once, by value, whatever is held and whatever state
/// the index is in. Short of that, it calls for a pass of retention.
/// </summary>
internal sealed class SpaceGuard(
    Volume volume,
    Disk disk,
    Inventory inventory,
    RetentionFile file,
    ActivityLoop activity,
    FootageDeleter deleter,
    KeepMarks marks,
    ArchiveClock archiveClock,
    StorageHealth health,
    TimeProvider clock) : BackgroundService
{
    private const int MostUnreported = 1000;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private readonly ConcurrentQueue<RankedFile> unreported = new();

    /// <summary>Called while less is free than the limits ask for.</summary>
    public event Action? ShortOfRoom;

    /// <summary>As of the last check.</summary>
    public DiskSpace? LastSpace { get; private set; }

    /// <summary>For a writer that found the disk full. Returns whether it is worth trying again.</summary>
    public bool MakeRoom(TimeSpan longestWait)
    {
        if (!gate.TryEnter(longestWait))
            return true;
        try
        {
            // A quota, or a lack of inodes, refuses writes though bytes are free.
            return Free(atLeastBytes: 1) > 0;
        }
        finally
        {
            gate.Exit();
        }
    }

    /// <summary>Whether this much more can be stored with nothing deleted for it.</summary>
    public bool HasRoomFor(long bytes) =>
        disk.SpaceAt(volume.Root) is var space && space.FreeBytes - bytes > file.Read(space).InForce.ReserveBytes(space);

    public void Check()
    {
        lock (gate)
            Free(atLeastBytes: 0);
    }

    /// <summary>The files that have been deleted here since this was last asked.</summary>
    public IEnumerable<RankedFile> TakeDeleted()
    {
        while (unreported.TryDequeue(out var gone))
            yield return gone;
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        clock.RepeatAsync(Interval, Check, Warn, stoppingToken);

    private void Warn(Exception error) =>
        health.Warn("room", $"Room cannot be made in {volume.Root}: {error.Message} Check the disk and its permissions.");

    private long Free(long atLeastBytes)
    {
        try
        {
            Directory.CreateDirectory(volume.Root);
            var ages = archiveClock.Read();
            var space = disk.SpaceAt(volume.Root);
            LastSpace = space;
            var state = file.Read(space);
            var neededBytes = Math.Max(atLeastBytes, state.InForce.LeastFreeBytes(space) - space.FreeBytes);
            var freedBytes = neededBytes > 0 ? Delete(neededBytes, state, ages) : 0;
            if (freedBytes > 0 || space.FreeBytes < state.InForce.ReserveBytes(space))
                ShortOfRoom?.Invoke();
            health.Warn("room", null);
            return freedBytes;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            Warn(error);
            return 0;
        }
    }

    private long Delete(long neededBytes, RetentionState state, Ages ages)
    {
        marks.Load();
        var policy = new RetentionPolicy(state.InForce, ages)
        {
            Inherited = state.Inherited,
            UnsettledFromUs = activity.UnsettledFromUs(),
        };
        // With patience given, it asks no database, and so never waits.
        var hours = inventory.ReadAsync(Patience, CancellationToken.None).GetAwaiter().GetResult();
        var freedBytes = 0L;
        foreach (var gone in policy.Take(hours, neededBytes, deleter.Delete))
        {
            if (unreported.Count < MostUnreported)
                unreported.Enqueue(gone);
            if ((freedBytes += gone.File.SizeBytes) >= neededBytes)
                break;
        }

        return freedBytes;
    }
}
