using System.Numerics;

namespace Egret.Vision.Tracking;

/// <summary>A sighting that has passed the filters.</summary>
/// <param name="Strong">Whether it scores enough to start a track.</param>
/// <param name="Region">Where the detector was looking.</param>
/// <param name="Shake">How far the camera's shaking may have moved its box.</param>
public sealed record FilteredSighting(
    string Label,
    float Score,
    bool Strong,
    Rect Box,
    float Novelty,
    ReadOnlyMemory<byte> Appearance,
    Rect Region,
    Vector2 Shake = default)
{
    public const float LeastNovelty = 0.1f;

    /// <summary>Whether it was followed by its pixels, and the model was not asked.</summary>
    public bool Carried { get; init; }

    /// <summary>Whether the model saw it small, or only in part.</summary>
    public bool PoorView { get; init; }

    /// <summary>Whether it is a moving body that hides the scene behind it.</summary>
    public bool Solid { get; init; }

    /// <summary>Whether it looks as this place always has.</summary>
    public bool IsScenery => Novelty < LeastNovelty;

    /// <summary>Its box, as near to a place as shaking can account for.</summary>
    public Rect BoxNearest(Rect place) => Box.Move(Vector2.Clamp(place.Centre - Box.Centre, -Shake, Shake));
}
