using Egret.Config;
using Egret.Detector.Runtimes;

namespace Egret.Detector.Families;

/// <summary>
/// Finished lists of corners, classes and scores: RT-DETR and D-FINE as their authors export them, and YOLO-NAS in its
/// batch format, which starts with how many of them count.
/// </summary>
internal sealed class BoxListHead(ModelType family, PixelRecipe pixels, int boxes, int classes, int scores, int count)
    : Head(family, pixels)
{
    public static Head? Recognise(BlankOutput blank) => blank.Outputs switch
    {
        [{ Shape: [1, _] }, { Shape: [1, _, 4] }, { Shape: [1, _] }] when blank.MayBe(ModelType.Rtdetr, ModelType.Dfine) =>
            new BoxListHead(blank.Stated ?? ModelType.Rtdetr, DetrHead.Recipe, 1, 0, 2, -1),
        [{ Shape: [1, 1] or [1] }, { Shape: [1, _, 4] }, { Shape: [1, _] }, { Shape: [1, _] }]
            when blank.MayBe(ModelType.Yolonas, ModelType.YoloGeneric) =>
            new BoxListHead(ModelType.Yolonas, PixelRecipe.Fractions, 1, 3, 2, 0),
        _ => null,
    };

    public override void Decode(IReadOnlyList<Output> outputs, Candidates found)
    {
        var length = Math.Min(outputs[scores].Values.Length, count < 0 ? int.MaxValue : (int)outputs[count].Values[0]);
        for (var index = 0; index < length; index++)
            found.Add(outputs[classes].Values[index], outputs[scores].Values[index], Corners(outputs[boxes].Row(index)));
    }
}
