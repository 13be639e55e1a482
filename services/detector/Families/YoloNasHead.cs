using System.Numerics.Tensors;
using Egret.Config;
using Egret.Detector.Runtimes;

namespace Egret.Detector.Families;

/// <summary>YOLO-NAS, exported without its last step, gives each cell's corners, and then its score for each class.</summary>
internal sealed class YoloNasHead() : Head(ModelType.Yolonas, PixelRecipe.Fractions)
{
    public static Head? Recognise(BlankOutput blank) => blank.MayBe(ModelType.Yolonas, ModelType.YoloGeneric)
        && blank.Outputs is [{ Shape: [1, var rows, 4] }, { Shape: [1, var same, > 0 and var classes] }]
        && rows == same && blank.StridesFor(rows) is not null
        ? new YoloNasHead { Classes = classes }
        : null;

    public override void Decode(IReadOnlyList<Output> outputs, Candidates found)
    {
        for (var cell = 0; cell < outputs[0].Shape[1]; cell++)
        {
            if (TensorPrimitives.Max(outputs[1].Row(cell)) >= found.MinScore)
                found.AddBest(outputs[1].Row(cell), 1, Corners(outputs[0].Row(cell)));
        }
    }
}
