using Egret.Vision;

namespace Egret.Decoder.ObjectSearch;

/// <summary>How an object is shown to the model.</summary>
/// <param name="Pixels">Its size there: the side of a square of its area.</param>
/// <param name="Margin">What is shown around it, against its size.</param>
/// <param name="MostEnlarged">Against the frame's own pixels.</param>
/// <param name="Squash">Its height there, against what its width would make that.</param>
internal sealed record CropScale(float Pixels, float Margin, float MostEnlarged, float Squash = 1)
{
    /// <summary>Enough to recognise most people, and to suspect other objects.</summary>
    public static CropScale Glance { get; } = new(48, 0.23f, 1.25f);

    /// <summary>Vehicles and animals that score under 0.2 at a glance score 0.8 and more like this, even enlarged.</summary>
    public static CropScale Close { get; } = new(128, 0.28f, 4);

    /// <summary>A model's mistakes change with scale and context, so votes from these in turn are better than from one.</summary>
    public static IReadOnlyList<CropScale> InTurn { get; } = [Close, new(98, 0.55f, 4), new(160, 0.22f, 4.5f), new(110, 0.3f, 4)];

    /// <summary>The model takes a car seen from above for a telephone. This shows it as from a lower angle.</summary>
    public static CropScale Flattened { get; } = new(80, 0.5f, 2, Squash: 0.45f);

    public static CropScale ClosePerson { get; } = new(76, 0.3f, 2.5f);

    /// <summary>Enough to find a recognised person again, whose pixels have shown where to look.</summary>
    public static CropScale FollowPerson { get; } = new(33, 0.36f, 1.25f);

    /// <summary>Enough to keep people apart who hide each other.</summary>
    public static CropScale FollowInCrowd { get; } = new(40, 0.3f, 1.25f);

    /// <summary>Enough to find anything else again, though perhaps under a relative's label.</summary>
    public static CropScale Follow { get; } = new(72, 0.28f, 2.5f);

    public static CropScale CloseOn(string label) => label == LabelFamilies.Person ? ClosePerson : Close;

    /// <summary>Whether an object of this size is too small for the model's score and label to be trusted.</summary>
    public static bool IsPoor(string label, float pixels) => pixels < CloseOn(label).Pixels * 0.68f;
}

/// <summary>A place worth a look.</summary>
/// <param name="Box">In fractions of the frame.</param>
/// <param name="Thing">The smallest object expected in it.</param>
internal readonly record struct SearchRegion(Rect Box, Rect Thing, CropScale View)
{
    public SearchRegion(Rect thing, CropScale view)
        : this(thing, thing, view)
    {
    }
}
