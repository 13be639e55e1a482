using System.ComponentModel;

namespace Egret.Config;

public sealed record ZoneConfig
{
    [Description("What the pages call it. Absent: its key.")]
    public string? FriendlyName { get; init; }

    [Description("When false, no object enters the zone.")]
    public bool Enabled { get; init; } = true;

    [Description("The zone's outline.")]
    public Polygon Coordinates { get; init; } = new([]);

    [Description("What part of an object must be in the zone.")]
    public ZoneTrigger Trigger { get; init; } = ZoneTrigger.BottomCenter;

    [Description("Frames in a row that an object must be inside to have entered.")]
    [Unit("frames")]
    public int Inertia { get; init; } = 3;

    [Description("Seconds that an object must stay inside to have entered.")]
    [Unit("seconds")]
    public double LoiteringTime { get; init; }

    [Description("The labels that can enter. Absent: all.")]
    public IReadOnlyList<string> Objects { get; init; } = [];

    [Description("What an object must be like to enter, by label.")]
    public IReadOnlyDictionary<string, ObjectFilter> Filters { get; init; } = new Dictionary<string, ObjectFilter>();
}

public enum ZoneTrigger
{
    BottomCenter,
    Overlap,
}
