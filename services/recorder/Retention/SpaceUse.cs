using System.Globalization;
using Egret.Config;
using Egret.Contracts;
using Egret.Recorder.Index;
using Egret.Recorder.Storage;
using Egret.Store;

namespace Egret.Recorder.Retention;

/// <summary>How much of the volume each camera takes, how fast that grows, and when it will be full.</summary>
internal sealed class SpaceUse(
    Volume volume,
    IndexReader index,
    RecentChanges changes,
    SpaceGuard guard,
    RetentionFile retentionFile,
    FootageRetention retention,
    LiveConfig config,
    TimeProvider clock)
{
    /// <summary>Null while the disk or the index cannot be read.</summary>
    /// <param name="inputs">Their bit rates stand in for cameras that have too little footage to judge by.</param>
    public async Task<VolumeUse?> ReadAsync(IEnumerable<InputStatus> inputs, CancellationToken ct)
    {
        try
        {
            if (guard.LastSpace is not { } space)
                return null;
            var limits = retentionFile.Read(space).InForce;
            var use = await ReadAsync(volume.FindId() ?? 0, space, limits, ct);
            Forecast(use, limits, inputs);
            return use;
        }
        catch (Exception error) when (Disk.IsFailure(error) || Database.IsOutage(error))
        {
            return null;
        }
    }

    private void Forecast(VolumeUse use, RetentionLimits limits, IEnumerable<InputStatus> inputs)
    {
        var (outlook, measured) = (retention.Outlook, use.Cameras.ToDictionary(camera => camera.Camera));
        List<Inflow> inflows = [];
        foreach (var input in inputs.Where(input => input.Roles.Contains(InputRole.Record)
            && config.Current.Cameras.GetValueOrDefault(input.Camera) is { Enabled: true, Record.Enabled: true }))
        {
            var camera = measured.GetValueOrDefault(input.Camera);
            var bytesPerDay = camera?.BytesPerDay > 0 ? camera.BytesPerDay : input.BitsPerSecond / 8 * (Us.Day / Us.Second);
            var seen = outlook?.Cameras.GetValueOrDefault(input.Camera);
            inflows.AddRange(seen?.Inflows ?? [new(bytesPerDay, limits.For(input.Camera).UnanalysedDays)]);
            use.EarlyGuess |= bytesPerDay > 0 && !(seen?.SampleDays >= 1 || camera?.OldestUs <= clock.NowUs() - Us.Day);
        }

        inflows.RemoveAll(inflow => inflow.BytesPerDay == 0);
        var expiring = outlook?.Expiring ?? new Dictionary<long, long>();
        if (StorageOutlook.DaysUntil(use.LimitBytes, use.UsedBytes, expiring, inflows) is { } days)
            use.DaysUntilFull = days;
        else if (inflows.Count > 0 || outlook?.Cameras.Count > 0)
            use.SettledBytes = (long)inflows.Sum(inflow => inflow.BytesPerDay * inflow.Days);
    }

    private async Task<VolumeUse> ReadAsync(long id, DiskSpace space, RetentionLimits limits, CancellationToken ct)
    {
        var nowUs = clock.NowUs();
        var cameras = (await index.UseAsync(id, nowUs - Us.Day, ct)).ToDictionary(row => row.Camera, row => new CameraUse
        {
            Camera = row.Camera,
            UsedBytes = row.SizeBytes,
            OldestUs = row.OldestUs,
            // A camera that has run for only part of the day is judged by that part.
            BytesPerDay = nowUs - Math.Max(row.OldestUs, nowUs - Us.Day) is >= StorageOutlook.ShortestSampleUs and var spanUs
                ? (long)((double)row.RecentBytes / spanUs * Us.Day)
                : 0,
        });
        foreach (var file in changes.OpenFiles.Select(file => file.Snapshot()).OfType<Recording>())
        {
            cameras.TryAdd(file.Key.Camera, new() { Camera = file.Key.Camera, OldestUs = file.Key.StartUs });
            cameras[file.Key.Camera].UsedBytes += file.SizeBytes;
        }

        var used = cameras.Values.Sum(camera => camera.UsedBytes);
        return new()
        {
            Id = id.ToString(CultureInfo.InvariantCulture),
            UsedBytes = used,
            LimitBytes = Math.Clamp(used + space.FreeBytes - limits.ReserveBytes(space), 0, limits.MaxBytes()),
            DiskBytes = space.TotalBytes,
            FreeBytes = space.FreeBytes,
            Cameras = { cameras.Values },
        };
    }
}
