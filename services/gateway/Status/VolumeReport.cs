using Egret.Contracts;

namespace Egret.Gateway.Status;

/// <param name="DaysLeft">
/// Until footage must make room, allowing for what expires. Null if it never must, or nothing is recorded.
/// </param>
/// <param name="SettledBytes">If the volume never fills, what recordings will come to.</param>
/// <param name="EarlyGuess">Whether a camera is judged by less than a day of footage.</param>
/// <param name="DaysHeld">How many days fit in all.</param>
internal sealed record VolumeReport(
    string Id,
    long UsedBytes,
    long LimitBytes,
    long DiskBytes,
    long FreeBytes,
    long BytesPerDay,
    double? DaysLeft,
    long? SettledBytes,
    bool EarlyGuess,
    double? DaysHeld,
    double? Oldest)
{
    public static VolumeReport From(VolumeUse volume, long bytesPerDay) => new(
        volume.Id,
        volume.UsedBytes,
        volume.LimitBytes,
        volume.DiskBytes,
        volume.FreeBytes,
        bytesPerDay,
        volume.HasDaysUntilFull ? Math.Round(volume.DaysUntilFull, 4) : null,
        volume.HasSettledBytes ? volume.SettledBytes : null,
        volume.EarlyGuess,
        bytesPerDay > 0 ? Math.Round(volume.LimitBytes / (double)bytesPerDay, 4) : null,
        volume.Cameras.Min(use => (double?)Microseconds.ToSeconds(use.OldestUs)));
}
