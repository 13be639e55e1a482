using System.Buffers;
using System.Numerics.Tensors;
using Egret.Config;
using Egret.Detector.Runtimes;

namespace Egret.Detector.Families;

/// <summary>YOLOv8, v9, 11 and 12 give a column for each cell: centre, size, and a score for each class.</summary>
internal sealed class Yolov8Head(bool inFractions) : Head(ModelType.Yolov8, PixelRecipe.Fractions)
{
    public static Head? Recognise(BlankOutput blank)
    {
        if (!blank.MayBe(ModelType.Yolov8, ModelType.YoloGeneric) || blank.Main is not { Shape: [1, var rows, var cells] } output
            || blank.StridesFor(cells) is not { } strides)
        {
            return null;
        }

        // A pose model has one class, and then its key points.
        var classes = blank.Graph.Metadata.GetValueOrDefault("task") == "pose" ? 1 : rows - 4 - blank.MaskColumns;
        return classes > 0
            ? new Yolov8Head(TensorPrimitives.Max(output.Row(0)) < 2) { Classes = classes, Step = strides[^1] }
            : null;
    }

    public override void Decode(IReadOnlyList<Output> outputs, Candidates found)
    {
        var (output, cells) = (outputs[0], outputs[0].Shape[2]);
        var (x, y) = inFractions ? (found.Width, found.Height) : (1, 1);
        var rented = ArrayPool<float>.Shared.Rent(cells);
        var best = rented.AsSpan(0, cells);
        best.Clear();
        for (var number = 0; number < Classes; number++)
            TensorPrimitives.MaxNumber(best, output.Row(4 + number), best);

        var values = output.Values;
        for (var cell = 0; cell < cells; cell++)
        {
            if (best[cell] < found.MinScore)
                continue;
            var number = 0;
            while (number < Classes - 1 && values[((4 + number) * cells) + cell] != best[cell])
                number++;
            var box = Centred([values[cell], values[cells + cell], values[(2 * cells) + cell], values[(3 * cells) + cell]]);
            found.Add(number, best[cell], box.Scale(x, y));
        }

        ArrayPool<float>.Shared.Return(rented);
    }
}
