using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record SnapshotsConfig
{
    [Description("Whether each event keeps a full picture beside its thumbnail.")]
    public bool Enabled { get; init; } = true;

    [Description("Whether the object's box is drawn on it.")]
    public bool BoundingBox { get; init; } = true;

    [Description("Whether the time is drawn on it.")]
    public bool Timestamp { get; init; }

    [Description("Whether it is cropped to the object.")]
    public bool Crop { get; init; }

    [Description("Its height in pixels. Absent: the detect size, or a separate recorded stream's up to 1440.")]
    [Range(16, 16384), Unit("pixels")]
    public int? Height { get; init; }

    [Description("Its JPEG quality, up to 100.")]
    [Range(0, 100)]
    public int Quality { get; init; } = 70;

    [Description("When set, only objects that entered one of these zones keep one.")]
    public IReadOnlyList<string> RequiredZones { get; init; } = [];

    [Description("How long it is kept.")]
    public SnapshotRetention Retain { get; init; } = new();
}

public sealed record SnapshotRetention
{
    [Description("Days.")]
    [Range(0.0, 100_000), Unit("days")]
    public double Default { get; init; } = 10;

    [Description("Days, by label.")]
    [Range(0.0, 100_000), Unit("days")]
    public IReadOnlyDictionary<string, double> Objects { get; init; } = new Dictionary<string, double>();
}
