using Egret.Config;
using Egret.Detector.Runtimes;

namespace Egret.Detector.Families;

/// <summary>YOLOv5 to v7 give a row for each anchor: centre, size, objectness, and a score for each class.</summary>
/// <param name="inFractions">Exports for TensorFlow Lite divide the boxes by the input's size.</param>
internal sealed class Yolov5Head(ModelType family, PixelRecipe pixels, bool inFractions) : Head(family, pixels)
{
    public static Head? Recognise(BlankOutput blank)
    {
        // Older exports add each grid, undecoded, after the output that joins them.
        var output = blank.Outputs is [var joined, { Shape.Length: 5 }, ..] ? joined : blank.Main;
        return blank.MayBe(ModelType.Yolov5, ModelType.YoloGeneric) && output is { Shape: [1, var rows, var columns] }
            && columns - 5 - blank.MaskColumns is > 0 and var classes
            && (blank.StridesFor(rows, anchors: 3) ?? blank.StridesFor(rows)) is { } strides
            ? new Yolov5Head(ModelType.Yolov5, PixelRecipe.Fractions, BlankOutput.Largest(output, 0) < 2)
            {
                Classes = classes,
                Step = strides[^1],
            }
            : null;
    }

    public override void Decode(IReadOnlyList<Output> outputs, Candidates found)
    {
        var (x, y) = inFractions ? (found.Width, found.Height) : (1, 1);
        var columns = outputs[0].Shape[2];
        for (var rest = outputs[0].Values; !rest.IsEmpty; rest = rest[columns..])
        {
            if (rest[4] >= found.MinScore)
                found.AddBest(rest.Slice(5, Classes!.Value), rest[4], Centred(rest).Scale(x, y));
        }
    }
}
