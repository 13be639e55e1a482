using System.Numerics.Tensors;
using Egret.Config;
using Egret.Detector.Runtimes;

namespace Egret.Detector.Families;

/// <summary>
/// What a model gave for a blank picture. Shapes tell most families apart, and the range of the values tells the rest.
/// </summary>
/// <param name="Stated">The family that the config names.</param>
internal sealed record BlankOutput(Graph Graph, int Width, int Height, IReadOnlyList<Output> Outputs, ModelType? Stated)
{
    private static readonly int[][] UsualStrides = [[8, 16, 32], [8, 16, 32, 64], [4, 8, 16, 32], [16, 32]];

    // In this order, since a later one would also take some of the earlier ones' outputs.
    private static readonly Func<BlankOutput, Head?>[] Recognisers =
    [
        NanoDetHead.Recognise, YoloxHead.Recognise, Yolov5Head.Recognise, Yolov8Head.Recognise, SsdHead.Recognise,
        DetrHead.Recognise, BoxListHead.Recognise, BoxTableHead.Recognise, YoloNasHead.Recognise, FastestDetHead.Recognise,
    ];

    /// <summary>The only output, or the first where the second holds the masks of a model that also segments.</summary>
    public Output? Main => Outputs is [_] or [{ Shape.Length: 3 }, { Shape: [1, 32, _, _] }] ? Outputs[0] : null;

    /// <summary>The columns after the classes in <see cref="Main"/>.</summary>
    public int MaskColumns => Outputs.Count == 2 ? 32 : 0;

    public static int Cells(int width, int height, int stride) =>
        (width + stride - 1) / stride * ((height + stride - 1) / stride);

    public static bool AreScores(Output output, Range columns) =>
        Enumerable.Range(0, output.Shape[^2]).All(row => AreScores(output.Row(row)[columns]));

    public static bool AreScores(ReadOnlySpan<float> values) =>
        values.IsEmpty || (TensorPrimitives.Min(values) >= -0.01f && TensorPrimitives.Max(values) <= 1.01f);

    public static float Largest(Output output, int column) =>
        Enumerable.Range(0, output.Shape[^2]).Select(row => output.Row(row)[column]).DefaultIfEmpty().Max();

    public Head? Recognise() => Recognisers.Select(recognise => recognise(this)).FirstOrDefault(head => head is not null);

    /// <summary>Whether the config allows one of these families.</summary>
    public bool MayBe(params ModelType[] families) => Stated is not { } stated || families.Contains(stated);

    /// <summary>The strides of the grids that have this many rows in all.</summary>
    public int[]? StridesFor(int rows, int anchors = 1) =>
        UsualStrides.FirstOrDefault(strides => anchors * strides.Sum(stride => Cells(Width, Height, stride)) == rows);

    public int IndexOf(Func<Output, bool> match) => Outputs.ToList().FindIndex(output => match(output));
}
