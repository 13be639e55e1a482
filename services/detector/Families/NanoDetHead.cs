using System.Numerics.Tensors;
using Egret.Config;
using Egret.Detector.Runtimes;
using Egret.Vision;

namespace Egret.Detector.Families;

/// <summary>
/// NanoDet gives each cell a score for each class, and for each side of the box the odds of its being 0 to 7 cells away.
/// Older exports have two outputs for each grid; newer ones join them all.
/// </summary>
internal sealed class NanoDetHead(NanoDetHead.Grid[] grids) : Head(ModelType.Nanodet, Recipe)
{
    private const int Distances = 8;
    private const int BoxColumns = 4 * Distances;

    private static readonly PixelRecipe Recipe =
        new(Bgr: true, new(103.53f, 116.28f, 123.675f), new(57.375f, 57.12f, 58.395f), Padding: 0);

    public static Head? Recognise(BlankOutput blank)
    {
        if (!blank.MayBe(ModelType.Nanodet) || blank.Outputs.Any(output => output.Shape is not [1, _, _]))
            return null;
        if (blank.Outputs is [{ Shape: [_, var rows, > BoxColumns and var columns] } joined])
        {
            return blank.StridesFor(rows) is { } all
                && (blank.Stated is not null
                    || (BlankOutput.AreScores(joined, ..^BoxColumns) && !BlankOutput.AreScores(joined, ^28..)))
                ? new NanoDetHead([.. all.Select(stride => new Grid(stride, 0, 0))])
                {
                    Classes = columns - BoxColumns,
                    Step = all[^1],
                }
                : null;
        }

        if (blank.Outputs.Count < 6 || blank.StridesFor(blank.Outputs.Sum(output => output.Shape[1]), 2) is not { } strides)
            return null;
        var grids = Array.ConvertAll(strides, stride =>
        {
            var cells = BlankOutput.Cells(blank.Width, blank.Height, stride);
            var boxes =
                blank.IndexOf(
                    each => each.Shape[1] == cells && each.Shape[2] == BoxColumns && !BlankOutput.AreScores(each.Values));
            return new Grid(stride, blank.IndexOf(each => each.Shape[1] == cells && BlankOutput.AreScores(each.Values)), boxes);
        });
        return grids.All(grid => grid is { Scores: >= 0, Boxes: >= 0 })
            ? new NanoDetHead(grids) { Classes = blank.Outputs[grids[0].Scores].Shape[2], Step = strides[^1] }
            : null;
    }

    public override void Decode(IReadOnlyList<Output> outputs, Candidates found)
    {
        // NanoDet-Plus, which has four grids, measures from a cell's corner and not its centre.
        var centre = grids.Length == 4 ? 0 : 0.5f;
        var firstRow = 0;
        foreach (var (stride, scoresAt, boxesAt) in grids)
        {
            var (across, cells) = ((found.Width + stride - 1) / stride, BlankOutput.Cells(found.Width, found.Height, stride));
            for (var cell = 0; cell < cells; cell++)
            {
                var scores = outputs[scoresAt].Row(firstRow + cell)[..Classes!.Value];
                if (TensorPrimitives.Max(scores) < found.MinScore)
                    continue;
                var sides = outputs[boxesAt].Row(firstRow + cell)[^BoxColumns..];
                var (x, y) = ((cell % across) + centre, (cell / across) + centre);
                var box = new Rect(x - Mean(sides, 0), y - Mean(sides, 1), x + Mean(sides, 2), y + Mean(sides, 3));
                found.AddBest(scores, 1, box.Scale(stride, stride));
            }

            firstRow += outputs.Count == 1 ? cells : 0;
        }
    }

    private static float Mean(ReadOnlySpan<float> sides, int side)
    {
        Span<float> odds = stackalloc float[Distances];
        TensorPrimitives.SoftMax(sides.Slice(side * Distances, Distances), odds);
        return TensorPrimitives.Dot<float>(odds, [0, 1, 2, 3, 4, 5, 6, 7]);
    }

    /// <summary>A grid, and the outputs that hold its scores and boxes.</summary>
    internal readonly record struct Grid(int Stride, int Scores, int Boxes);
}
