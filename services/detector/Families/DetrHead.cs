using System.Numerics.Tensors;
using Egret.Config;
using Egret.Detector.Runtimes;

namespace Egret.Detector.Families;

/// <summary>
/// RT-DETR and its kin give each query a centre and size in fractions, and a score for each class. Ultralytics joins them
/// in one output. The others have two, and leave the scores as logits.
/// </summary>
internal sealed class DetrHead(ModelType family, PixelRecipe pixels, int boxes, int scores) : Head(family, pixels)
{
    public static PixelRecipe Recipe { get; } = PixelRecipe.Fractions with { Stretch = true };

    public static Head? Recognise(BlankOutput blank)
    {
        if (!blank.MayBe(ModelType.Rtdetr, ModelType.Dfine, ModelType.Rfdetr))
            return null;
        if (blank.Outputs is [{ Shape: [1, var queries, > 4 and var columns] } joined])
        {
            // A list of finished boxes has six columns too, but is in pixels, or empty.
            return queries > 1
                && (blank.Stated is not null || (BlankOutput.AreScores(joined.Values) && BlankOutput.Largest(joined, 2) > 0))
                ? new DetrHead(ModelType.Rtdetr, Recipe, 0, 0) { Classes = columns - 4 }
                : null;
        }

        var boxes = blank.IndexOf(output => output.Shape is [1, _, 4] && Largest(output) <= 2 && Smallest(output) >= -1);
        if (boxes < 0 || blank.Outputs is not [{ Shape: [1, var rows, _] }, { Shape: [1, var same, _] }] || rows != same
            || (blank.Stated is null && blank.StridesFor(rows) is not null))
        {
            return null;
        }

        var classes = blank.Outputs[1 - boxes].Shape[2];
        return blank.Stated == ModelType.Rfdetr || blank.Outputs[boxes].Name == "dets"
            ? new DetrHead(ModelType.Rfdetr, PixelRecipe.ImageNet with { Stretch = true }, boxes, 1 - boxes)
            {
                // Trained on COCO, it keeps COCO's own numbers, which run from 1 to 90.
                Classes = classes,
                FirstClass = classes == 91 ? 1 : 0,
            }
            : new DetrHead(ModelType.Rtdetr, Recipe, boxes, 1 - boxes) { Classes = classes };
    }

    public override void Decode(IReadOnlyList<Output> outputs, Candidates found)
    {
        for (var query = 0; query < outputs[boxes].Shape[1]; query++)
        {
            var each = outputs[scores].Row(query)[^(Classes!.Value - FirstClass)..];
            var best = TensorPrimitives.IndexOfMax(each);
            found.Add(
                FirstClass + best,
                boxes == scores ? each[best] : Sigmoid(each[best]),
                Centred(outputs[boxes].Row(query)).Scale(found.Width, found.Height));
        }
    }

    private static float Largest(Output output) => output.Values.IsEmpty ? 0 : TensorPrimitives.Max(output.Values);

    private static float Smallest(Output output) => output.Values.IsEmpty ? 0 : TensorPrimitives.Min(output.Values);
}
