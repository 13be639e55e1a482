using Egret.Config;
using Egret.Recorder.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Retention;

/// <summary>Keeps room on the disk, whatever state the index is in.</summary>
internal sealed partial class SpaceGuard(
    Volume volume,
    Disk disk,
    Eraser eraser,
    KeepMarks marks,
    ArchiveClock archiveClock,
    StorageHealth health,
    LiveConfig config,
    TimeProvider clock,
    ILogger<SpaceGuard> logger) : BackgroundService
{
    public const double Gigabyte = 1e9;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private bool told;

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
            return KeepReserve(atLeastBytes: 1) > 0;
        }
        finally
        {
            gate.Exit();
        }
    }

    /// <summary>Whether this much more can be stored with nothing deleted for it.</summary>
    public bool HasRoomFor(long bytes) => disk.SpaceAt(volume.Root) is var space && space.FreeBytes - bytes > ReserveBytes(space);

    public void Check()
    {
        lock (gate)
            KeepReserve(atLeastBytes: 0);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval, clock);
        do
            Check();
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private long KeepReserve(long atLeastBytes)
    {
        try
        {
            Directory.CreateDirectory(volume.Root);
            archiveClock.Read();
            var space = disk.SpaceAt(volume.Root);
            LastSpace = space;
            var reserveBytes = ReserveBytes(space);
            var lackingBytes = reserveBytes - space.FreeBytes;

            // A little more than is lacking, so that the folders are not walked at every check.
            var wantedBytes = lackingBytes > 0 ? lackingBytes + (reserveBytes / 20) : atLeastBytes;
            var freed = wantedBytes > 0 ? Free(wantedBytes) : 0;
            health.Warn(
                "space",
                freed >= lackingBytes
                    ? null
                    : $"The disk of {volume.Root} has less free space than storage.min_free_gb, and no old footage is left to " +
                        "delete, so only the last minutes are kept. Free some space, or lower that setting.");
            return freed;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            health.Warn("space", $"Room cannot be made in {volume.Root}: {error.Message} Check the disk and its permissions.");
            return 0;
        }
    }

    public long ReserveBytes(DiskSpace space)
    {
        // No deleting could satisfy it, and trying would wipe the archive.
        var wanted = config.Current.Storage.MinFreeGb * Gigabyte;
        var impossible = wanted >= space.TotalBytes;
        health.Warn(
            "reserve",
            impossible
                ? $"storage.min_free_gb is more than the disk's {space.TotalBytes / Gigabyte:0.#} GB, and is ignored."
                : null);
        return (long)((impossible ? null : wanted) ?? Math.Min(space.TotalBytes * 0.05, 5 * Gigabyte));
    }

    private long Free(long bytes)
    {
        marks.Load();
        var freed = eraser.DeleteOldest(bytes);
        if (freed > 0 && !Interlocked.Exchange(ref told, true))
            LogFull(logger, volume.Root);
        return freed;
    }

    [LoggerMessage(LogLevel.Warning, "The disk of {Folder} is full. From now on the oldest footage is deleted to make room.")]
    private static partial void LogFull(ILogger logger, string folder);
}
