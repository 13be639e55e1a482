using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record DetectConfig
{
    [Description("Whether objects are looked for.")]
    public bool Enabled { get; init; } = true;

    [Description("The width in which pixel polygons, areas, boxes and pictures are measured. Absent: the stream's.")]
    [Range(16, 16384), Unit("pixels")]
    public int? Width { get; init; }

    [Description("The height that goes with width. Absent: the stream's.")]
    [Range(16, 16384), Unit("pixels")]
    public int? Height { get; init; }

    [Description("Frames analysed a second.")]
    [Range(0.1, 120), Unit("frames a second")]
    public double Fps { get; init; } = 5;

    [Description("Frames in which an object must be seen before it is reported. Absent: decided by its scores.")]
    [Unit("frames")]
    public int? MinInitialized { get; init; }

    [Description("Frames for which a missing object is waited for. Absent: 5 seconds' worth.")]
    [Unit("frames")]
    public int? MaxDisappeared { get; init; }

    [Description("Objects that have stopped.")]
    public StationaryConfig Stationary { get; init; } = new();

    [Description("Whether a quiet camera decodes only a few frames a second, until something changes.")]
    public bool Sleep { get; init; } = true;

    /// <summary>The detect size for a stream of this size.</summary>
    public (int Width, int Height) SizeFor(int streamWidth, int streamHeight) => (
        Width ?? Math.Max(1, Height * streamWidth / streamHeight ?? streamWidth),
        Height ?? Math.Max(1, Width * streamHeight / streamWidth ?? streamHeight));
}

public sealed record StationaryConfig
{
    [Description("Frames without moving after which an object is stationary. Absent: 10 seconds' worth.")]
    [Unit("frames")]
    public int? Threshold { get; init; }

    [Description("Frames between looks at a stationary object. Absent: a minute's worth.")]
    [Unit("frames")]
    public int? Interval { get; init; }
}
