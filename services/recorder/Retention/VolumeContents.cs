using Egret.Contracts;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Retention;

/// <summary>The volume at one moment: all that retention decides by, but for the limits.</summary>
/// <param name="Hours">In order of time.</param>
/// <param name="OpenBytes">Of the files that are being written.</param>
internal sealed record VolumeContents(IReadOnlyList<StoredHour> Hours, long OpenBytes, DiskSpace Space, Ages Ages)
{
    private const int HoursCompared = 24;

    public IReadOnlyDictionary<string, long> UnsettledFromUs { get; init; } = new Dictionary<string, long>();

    /// <summary>Whether a mark protects the file.</summary>
    public Func<RankedFile, bool> IsKept { get; init; } = _ => false;

    public long UsedBytes { get; } = OpenBytes + Hours.Sum(hour => hour.SizeBytes);

    /// <summary>The space that other files leave to recordings. Recording and deleting do not change it.</summary>
    public long CapacityBytes => UsedBytes + Space.FreeBytes;

    /// <summary>For each camera, the largest of its latest hours.</summary>
    public Dictionary<string, long> BytesPerHour { get; } = Hours.Where(hour => hour.SizeBytes > 0)
        .GroupBy(hour => hour.Key.Camera)
        .ToDictionary(camera => camera.Key, camera => camera.TakeLast(HoursCompared).Max(hour => hour.SizeBytes));

    /// <summary>To delete more is to delete in bulk: an hour of all cameras, or half of an archive that is still small.</summary>
    public long BulkBytes => Math.Min(BytesPerHour.Values.Sum(), UsedBytes / 2);

    public RetentionPolicy PolicyOf(RetentionLimits limits, InheritedFootage? inherited) =>
        new(limits, Ages) { Inherited = inherited, UnsettledFromUs = UnsettledFromUs };

    /// <summary>How much must go to meet <c>max_gb</c> and leave this much free.</summary>
    public long ExcessBytes(RetentionLimits limits, long reserveBytes) =>
        Math.Max(UsedBytes - limits.MaxBytes(), reserveBytes - Space.FreeBytes);

    /// <summary>The files that these limits would delete now.</summary>
    public IEnumerable<RankedFile> DeletedBy(RetentionLimits limits, InheritedFootage? inherited, long reserveBytes) =>
        PolicyOf(limits, inherited).Take(Hours, ExcessBytes(limits, reserveBytes), file => !IsKept(file));
}
