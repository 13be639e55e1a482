using System.ComponentModel;
using System.Numerics;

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

    /// <summary>Whether anything could be inside it, in a picture of this detect size if that is known.</summary>
    public bool HasAreaIn(int? width, int? height)
    {
        var points = Coordinates.Points;
        var (right, bottom) = Coordinates.InPixels ? (width, height) : (1, 1);
        if (points.All(point => point.X >= right) || points.All(point => point.Y >= bottom)
            || points.All(point => point.X <= 0) || points.All(point => point.Y <= 0))
        {
            return false;
        }

        // A box can overlap a mere line, but no point is inside one.
        var along = points.MaxBy(point => Vector2.DistanceSquared(point, points[0])) - points[0];
        return Trigger == ZoneTrigger.Overlap
            || points.Any(point => Math.Abs(Vector2.Cross(along, point - points[0])) > along.LengthSquared() / 10_000);
    }
}

public enum ZoneTrigger
{
    BottomCenter,
    Overlap,
}
