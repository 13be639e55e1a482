using System.ComponentModel;

namespace Egret.Config;

public sealed record StorageConfig
{
    [Description("The most gigabytes that recordings may take. Leave empty for no limit but the size of the disk.")]
    [Unit("gigabytes")]
    public double? MaxGb { get; init; }

    [Description("Gigabytes to leave free. Leave empty for 5% of the disk, and at most 5.")]
    [Unit("gigabytes")]
    public double? MinFreeGb { get; init; }
}
