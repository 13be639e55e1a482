using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record ObjectsConfig
{
    public const string UnknownLabel = "unknown";

    [Description("The labels to track.")]
    public IReadOnlyList<string> Track { get; init; } = ["person"];

    [Description("Whether something sizeable that travels through the view and cannot be named is an event, labelled unknown.")]
    public bool Unknown { get; init; } = true;

    [Description("An object of any label whose bottom centre is in one of these areas is ignored.")]
    public IReadOnlyList<Polygon> Mask { get; init; } = [];

    [Description("What an object must be like to count, by label.")]
    public IReadOnlyDictionary<string, ObjectFilter> Filters { get; init; } = new Dictionary<string, ObjectFilter>();
}

public sealed record ObjectFilter
{
    private readonly double? threshold;

    [Description("The lowest score at which a detection can start a track.")]
    [Range(0.0, 1)]
    public double MinScore { get; init; } = 0.5;

    [Description("The median score at which a track is reported. Absent: 0.5 will do for what travels through the view.")]
    [Range(0.0, 1)]
    public double Threshold { get => threshold ?? 0.7; init => threshold = value; }

    [Description("The smallest box: pixels of the detect size, or below 1, a share of the picture.")]
    [Unit("pixels")]
    public double MinArea { get; init; }

    [Description("The largest box, in the units of min_area.")]
    [Unit("pixels")]
    public double? MaxArea { get; init; }

    [Description("The lowest width over height.")]
    public double MinRatio { get; init; }

    [Description("The highest width over height.")]
    public double? MaxRatio { get; init; }

    [Description("An object whose bottom centre is in one of these areas is ignored.")]
    public IReadOnlyList<Polygon> Mask { get; init; } = [];

    [Description("When set, an object that is in none of these zones is ignored.")]
    public IReadOnlyList<string> Zones { get; init; } = [];

    /// <summary>What will do for a solid body that has travelled through the view. Null if a threshold is written.</summary>
    public double? ScoreInPassing() => threshold is null ? Math.Max(MinScore, 0.5) : null;
}
