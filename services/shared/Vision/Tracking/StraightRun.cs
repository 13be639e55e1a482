using System.Numerics;

namespace Egret.Vision.Tracking;

/// <summary>
/// A track's last stretch in one direction. Leaves, flakes and insects dart about; what passes through keeps going.
/// Distances are in sides of a square with the picture's area.
/// </summary>
/// <param name="Path">The length of the way from <paramref name="From"/> to <paramref name="To"/>.</param>
/// <param name="SolidSteps">Those at which it was a sizeable body.</param>
public readonly record struct StraightRun(Vector2 From, Vector2 To, float Path, int Steps, int SolidSteps)
{
    private const float LeastArea = 0.003f;
    private const float LeastDistance = 0.18f;
    private const float LeastStraightness = 0.7f;
    private const int LeastSolidSteps = 4;

    // A box trembles by this much, so less is no step. A slow thing makes one every few frames.
    private const float LeastStep = 0.012f;

    /// <summary>Whether something sizeable and solid has travelled through a good part of the view.</summary>
    public bool IsPassage =>
        Vector2.Distance(From, To) >= LeastDistance && SolidSteps >= LeastSolidSteps && SolidSteps >= Steps * 0.6f;

    public StraightRun Add(FilteredSighting seen, float aspect)
    {
        var place = seen.Box.Centre * new Vector2(MathF.Sqrt(aspect), 1 / MathF.Sqrt(aspect));
        var (step, solid) = (Vector2.Distance(To, place), seen.Solid && seen.Box.Area >= LeastArea ? 1 : 0);
        if (Steps > 0 && step < LeastStep)
            return this;
        return Steps > 0 && Vector2.Distance(From, place) >= (Path + step) * LeastStraightness
            ? new(From, place, Path + step, Steps + 1, SolidSteps + solid)
            : new(place, place, 0, 1, solid);
    }
}
