using System.Numerics;

namespace Egret.Vision;

/// <summary>A polygon in fractions of a picture.</summary>
public sealed class Outline(Vector2[] corners)
{
    // A box that is cut by the bottom of the picture stands exactly on the edge of a zone drawn down to it.
    private const float Inset = 0.002f;

    public bool Contains(Vector2 point)
    {
        point = Vector2.Clamp(point, new(Inset), new(1 - Inset));
        var inside = false;
        foreach (var (a, b) in Edges())
        {
            if (a.Y > point.Y != b.Y > point.Y && point.X < a.X + ((point.Y - a.Y) / (b.Y - a.Y) * (b.X - a.X)))
                inside = !inside;
        }

        return inside;
    }

    /// <summary>Whether any part of the box is inside. Touching counts.</summary>
    public bool Overlaps(Rect box) => Contains(box.Centre) || Edges().Any(edge => Crosses(edge.From, edge.To, box));

    private static bool Crosses(Vector2 from, Vector2 to, Rect box)
    {
        Vector2 low = Vector2.Min(from, to), high = Vector2.Max(from, to), along = to - from;
        if (high.X < box.Left || low.X > box.Right || high.Y < box.Top || low.Y > box.Bottom)
            return false;
        // The line misses the box if the box's centre is further from it than any corner is from that centre.
        var offset = box.Centre - from;
        return Math.Abs((along.X * offset.Y) - (along.Y * offset.X))
            <= ((Math.Abs(along.X) * box.Height) + (Math.Abs(along.Y) * box.Width)) / 2;
    }

    private IEnumerable<(Vector2 From, Vector2 To)> Edges() =>
        corners.Select((corner, i) => (corner, corners[(i + 1) % corners.Length]));
}
