using System.Numerics;
using Egret.Contracts;

namespace Egret.Vision;

/// <summary>A rectangle, in pixels or in fractions of a picture.</summary>
public readonly record struct Rect(float Left, float Top, float Right, float Bottom)
{
    public static Rect Whole => new(0, 0, 1, 1);

    public float Width => Right - Left;

    public float Height => Bottom - Top;

    public float Area => Width > 0 && Height > 0 ? Width * Height : 0;

    public Vector2 Size => new(Width, Height);

    public Vector2 Centre => new((Left + Right) / 2, (Top + Bottom) / 2);

    public Vector2 BottomCentre => new((Left + Right) / 2, Bottom);

    /// <summary>Whether, in fractions of a picture, it reaches an edge of that, and so may be only part of a thing.</summary>
    public bool IsAtEdge => Left < 0.01f || Top < 0.01f || Right > 0.99f || Bottom > 0.99f;

    public static Rect From(Box box) => new(box.Left, box.Top, box.Right, box.Bottom);

    public static Rect Around(Vector2 centre, Vector2 size) =>
        new(centre.X - (size.X / 2), centre.Y - (size.Y / 2), centre.X + (size.X / 2), centre.Y + (size.Y / 2));

    public Box ToBox() => new() { Left = Left, Top = Top, Right = Right, Bottom = Bottom };

    public Rect Scale(float x, float y) => new(Left * x, Top * y, Right * x, Bottom * y);

    public Rect Move(Vector2 by) => new(Left + by.X, Top + by.Y, Right + by.X, Bottom + by.Y);

    public Rect Grow(float x, float y) => new(Left - x, Top - y, Right + x, Bottom + y);

    public Rect Intersect(Rect other) =>
        new(Math.Max(Left, other.Left), Math.Max(Top, other.Top), Math.Min(Right, other.Right), Math.Min(Bottom, other.Bottom));

    public Rect Union(Rect other) =>
        new(Math.Min(Left, other.Left), Math.Min(Top, other.Top), Math.Max(Right, other.Right), Math.Max(Bottom, other.Bottom));

    public bool Overlaps(Rect other) => Intersect(other).Area > 0;

    public bool Contains(Vector2 point) => point.X >= Left && point.X <= Right && point.Y >= Top && point.Y <= Bottom;

    /// <summary>The share of this rectangle that lies in the other.</summary>
    public float ShareIn(Rect other) => Area > 0 ? Intersect(other).Area / Area : 0;

    /// <summary>Intersection over union.</summary>
    public float Iou(Rect other) => Intersect(other).Area is > 0 and var shared ? shared / (Area + other.Area - shared) : 0;
}
