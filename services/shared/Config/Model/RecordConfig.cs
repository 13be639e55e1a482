using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record RecordConfig
{
    [Description("Whether the camera is recorded.")]
    public bool Enabled { get; init; } = true;

    [Description("Whether its sound is recorded too.")]
    public bool Audio { get; init; } = true;

    [Description("How long all footage is kept.")]
    public KeepFor Continuous { get; init; } = new();

    [Description("How long footage with motion is kept.")]
    public MotionRetention Motion { get; init; } = new();

    [Description("Footage of alerts.")]
    public IncidentRecording Alerts { get; init; } = new();

    [Description("Footage of detections.")]
    public IncidentRecording Detections { get; init; } = new();
}

public sealed record KeepFor
{
    [Description("Leave all days empty to keep footage until the disk is full. Once any are set, empty here means 0.")]
    [Range(0.0, 100_000), Unit("days")]
    public double? Days { get; init; }
}

public sealed record MotionRetention
{
    [Description("Leave empty to keep it as long as all footage.")]
    [Range(0.0, 100_000), Unit("days")]
    public double? Days { get; init; }
}

public sealed record IncidentRecording
{
    [Description("Seconds kept before it starts.")]
    [Range(0.0, 3600), Unit("seconds")]
    public double PreCapture { get; init; } = 5;

    [Description("Seconds kept after it ends.")]
    [Range(0.0, 3600), Unit("seconds")]
    public double PostCapture { get; init; } = 5;

    [Description("How long it is kept.")]
    public IncidentRetention Retain { get; init; } = new();
}

public sealed record IncidentRetention
{
    /// <summary>Frigate's default.</summary>
    public const double UsualDays = 10;

    [Description("Once any days are set, empty here means 10. Setting only this deletes other footage: set all footage too.")]
    [Range(0.0, 100_000), Unit("days")]
    public double? Days { get; init; }

    [Description("Which parts of it are kept.")]
    public RetainMode Mode { get; init; } = RetainMode.Motion;
}

public enum RetainMode
{
    All,
    Motion,
    ActiveObjects,
}
