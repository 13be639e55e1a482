using Egret.Contracts;

namespace Egret.Gateway.Status;

/// <param name="DaysLeft">Until the oldest footage must make room, were none to expire. Null while nothing is recorded.</param>
/// <param name="DaysHeld">How many days fit in all.</param>
internal sealed record VolumeReport(
    string Id,
    long UsedBytes,
    long LimitBytes,
    long DiskBytes,
    long FreeBytes,
    long BytesPerDay,
    double? DaysLeft,
    double? DaysHeld,
    double? Oldest)
{
    public static VolumeReport From(VolumeUse volume, long bytesPerDay)
    {
        double? Days(long bytes) => bytesPerDay > 0 ? Math.Round(Math.Max(0, bytes) / (double)bytesPerDay, 4) : null;
        return new(
            volume.Id,
            volume.UsedBytes,
            volume.LimitBytes,
            volume.DiskBytes,
            volume.FreeBytes,
            bytesPerDay,
            Days(volume.LimitBytes - volume.UsedBytes),
            Days(volume.LimitBytes),
            volume.Cameras.Min(use => (double?)Microseconds.ToSeconds(use.OldestUs)));
    }
}
