using System.Numerics;
using System.Numerics.Tensors;
using Egret.Config;
using Egret.Detector.Runtimes;
using Egret.Vision;

namespace Egret.Detector.Families;

/// <summary>Turns the outputs of one family of models into boxes, and says how that family takes its pictures.</summary>
internal abstract class Head(ModelType family, PixelRecipe pixels)
{
    public ModelType Family => family;

    public PixelRecipe Pixels => pixels;

    /// <summary>Null where the graph picks the class itself, and so does not show how many there are.</summary>
    public int? Classes { get; init; }

    /// <summary>TensorFlow's models keep 0 for the background.</summary>
    public int FirstClass { get; init; }

    /// <summary>When above 0, the outputs can be read at any size that is a multiple of this.</summary>
    public int Step { get; init; }

    public abstract void Decode(IReadOnlyList<Output> outputs, Candidates found);

    protected static Rect Centred(ReadOnlySpan<float> box) => Rect.Around(new(box[0], box[1]), new(box[2], box[3]));

    protected static Rect Corners(ReadOnlySpan<float> box) => new(box[0], box[1], box[2], box[3]);

    protected static float Sigmoid(float value) => 1 / (1 + MathF.Exp(-value));
}

/// <summary>A colour goes in as (byte - mean) / deviation, in the model's order of colours.</summary>
/// <param name="Stretch">Whether the picture fills the input, out of proportion.</param>
/// <param name="Padding">The byte beside a picture that does not.</param>
internal sealed record PixelRecipe(bool Bgr, Vector3 Mean, Vector3 Deviation, bool Stretch = false, float Padding = 114)
{
    public static PixelRecipe Bytes { get; } = new(false, Vector3.Zero, Vector3.One);

    public static PixelRecipe Fractions { get; } = new(false, Vector3.Zero, new(255));

    public static PixelRecipe ImageNet { get; } = new(false, new(123.675f, 116.28f, 103.53f), new(58.395f, 57.12f, 57.375f));

    /// <summary>As the graph and the config correct it.</summary>
    public PixelRecipe For(Graph graph, ModelTraits traits)
    {
        var range = graph.TakesBytes || traits.InputDtype is InputDtype.FloatDenorm or InputDtype.Int ? Bytes
            : traits.InputDtype == InputDtype.Float ? Fractions
            : this;
        return this with
        {
            Bgr = traits.InputPixelFormat is { } format ? format == PixelFormat.Bgr : Bgr,
            Mean = range.Mean,
            Deviation = range.Deviation,
        };
    }
}

/// <summary>Gathers the boxes, in pixels of the input, that score well enough.</summary>
internal sealed class Candidates(int width, int height, float minScore)
{
    public int Width => width;

    public int Height => height;

    public float MinScore => minScore;

    public List<(int Class, float Score, Rect Box)> All { get; } = [];

    public void Add(float number, float score, Rect box)
    {
        // Lists of a fixed length are filled up with the class -1.
        if (score >= minScore && float.IsFinite(score) && number is >= 0 and < ushort.MaxValue && float.IsFinite(box.Area))
            All.Add(((int)number, Math.Min(score, 1), box));
    }

    /// <summary>Adds the box under its best class.</summary>
    public void AddBest(ReadOnlySpan<float> scores, float factor, Rect box)
    {
        var best = TensorPrimitives.IndexOfMax(scores);
        Add(best, scores[best] * factor, box);
    }
}
