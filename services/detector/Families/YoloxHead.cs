using Egret.Config;
using Egret.Detector.Runtimes;
using Egret.Vision;

namespace Egret.Detector.Families;

/// <summary>YOLOX gives a row for each cell of its grids: offset, log of size, objectness, and a score for each class.</summary>
internal sealed class YoloxHead(int[] strides) : Head(ModelType.Yolox, Recipe)
{
    private static readonly PixelRecipe Recipe = PixelRecipe.Bytes with { Bgr = true };

    public static Head? Recognise(BlankOutput blank)
    {
        if (!blank.MayBe(ModelType.Yolox) || blank.Outputs is not [{ Shape: [1, var rows, > 5 and var columns] } output]
            || blank.StridesFor(rows) is not { } strides)
        {
            return null;
        }

        if (BlankOutput.Largest(output, 0) < blank.Width / 4f)
            return new YoloxHead(strides) { Classes = columns - 5, Step = strides[^1] };

        // Exported with decode_in_inference, it looks like YOLOv6, whose objectness is always 1.
        return blank.Stated is null && output.Row(0)[4] == 1
            ? null
            : new Yolov5Head(ModelType.Yolox, Recipe, inFractions: false) { Classes = columns - 5, Step = strides[^1] };
    }

    public override void Decode(IReadOnlyList<Output> outputs, Candidates found)
    {
        var rest = outputs[0].Values;
        var columns = outputs[0].Shape[2];
        foreach (var stride in strides)
        {
            var (across, cells) = ((found.Width + stride - 1) / stride, BlankOutput.Cells(found.Width, found.Height, stride));
            for (var cell = 0; cell < cells; cell++, rest = rest[columns..])
            {
                if (rest[4] < found.MinScore)
                    continue;
                var box = Rect.Around(
                    new((cell % across) + rest[0], (cell / across) + rest[1]), new(MathF.Exp(rest[2]), MathF.Exp(rest[3])));
                found.AddBest(rest[5..columns], rest[4], box.Scale(stride, stride));
            }
        }
    }
}
