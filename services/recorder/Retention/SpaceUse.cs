using System.Globalization;
using Egret.Config;
using Egret.Contracts;
using Egret.Recorder.Index;
using Egret.Recorder.Storage;
using Egret.Store;

namespace Egret.Recorder.Retention;

/// <summary>How much of the volume each camera takes, and how fast that grows.</summary>
internal sealed class SpaceUse(
    Volume volume, IndexReader index, RecentChanges changes, SpaceGuard guard, LiveConfig config, TimeProvider clock)
{
    private const long DayUs = 24 * Us.Hour;
    private const long ShortestSampleUs = 10 * Us.Minute;

    /// <summary>Null while the disk or the index cannot be read.</summary>
    public async Task<VolumeUse?> ReadAsync(CancellationToken ct)
    {
        try
        {
            return guard.LastSpace is { } space ? await ReadAsync(volume.FindId() ?? 0, space, ct) : null;
        }
        catch (Exception error) when (Disk.IsFailure(error) || Database.IsOutage(error))
        {
            return null;
        }
    }

    private async Task<VolumeUse> ReadAsync(long id, DiskSpace space, CancellationToken ct)
    {
        var nowUs = clock.NowUs();
        var cameras = (await index.UseAsync(id, nowUs - DayUs, ct)).ToDictionary(row => row.Camera, row => new CameraUse
        {
            Camera = row.Camera,
            UsedBytes = row.SizeBytes,
            OldestUs = row.OldestUs,
            // A camera that has run for only part of the day is judged by that part.
            BytesPerDay = nowUs - Math.Max(row.OldestUs, nowUs - DayUs) is >= ShortestSampleUs and var spanUs
                ? (long)((double)row.RecentBytes / spanUs * DayUs)
                : 0,
        });
        foreach (var file in changes.OpenFiles.Select(file => file.Snapshot()).OfType<Recording>())
        {
            cameras.TryAdd(file.Key.Camera, new() { Camera = file.Key.Camera, OldestUs = file.Key.StartUs });
            cameras[file.Key.Camera].UsedBytes += file.SizeBytes;
        }

        var used = cameras.Values.Sum(camera => camera.UsedBytes);
        var room = Math.Max(0, used + space.FreeBytes - guard.ReserveBytes(space));
        return new()
        {
            Id = id.ToString(CultureInfo.InvariantCulture),
            UsedBytes = used,
            LimitBytes = (long)Math.Min(room, config.Current.Storage.MaxGb * SpaceGuard.Gigabyte ?? room),
            DiskBytes = space.TotalBytes,
            FreeBytes = space.FreeBytes,
            Cameras = { cameras.Values },
        };
    }
}
