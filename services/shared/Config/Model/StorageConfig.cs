using System.ComponentModel;

namespace Egret.Config;

public sealed record StorageConfig
{
    [Description("The most gigabytes that recordings may take. Absent: no limit but free space.")]
    [Unit("gigabytes")]
    public double? MaxGb { get; init; }

    [Description("Gigabytes to leave free. Absent: 5% of the disk, at most 5.")]
    [Unit("gigabytes")]
    public double? MinFreeGb { get; init; }
}
