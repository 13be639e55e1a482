using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record ReviewConfig
{
    [Description("The objects that matter.")]
    public AlertRule Alerts { get; init; } = new();

    [Description("Other objects worth listing.")]
    public DetectionRule Detections { get; init; } = new();
}

public sealed record AlertRule
{
    [Description("Whether the camera raises alerts.")]
    public bool Enabled { get; init; } = true;

    [Description("The labels that alert.")]
    public IReadOnlyList<string> Labels { get; init; } = ["person", "car"];

    [Description("When set, an object alerts only once it has entered one of these zones.")]
    public IReadOnlyList<string> RequiredZones { get; init; } = [];

    [Description("Seconds without activity after which an alert ends.")]
    [Range(0.0, 86400), Unit("seconds")]
    public double CutoffTime { get; init; } = 40;
}

public sealed record DetectionRule
{
    [Description("Whether the camera lists detections.")]
    public bool Enabled { get; init; } = true;

    [Description("The labels that are detections. Absent: all.")]
    public IReadOnlyList<string>? Labels { get; init; }

    [Description("When set, an object is a detection only once it has entered one of these zones.")]
    public IReadOnlyList<string> RequiredZones { get; init; } = [];

    [Description("Seconds without activity after which a detection ends.")]
    [Range(0.0, 86400), Unit("seconds")]
    public double CutoffTime { get; init; } = 30;
}
