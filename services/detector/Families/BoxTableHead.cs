using Egret.Config;
using Egret.Detector.Runtimes;

namespace Egret.Detector.Families;

/// <summary>
/// A row for each finished box: corners, score and class. So say YOLOv10, YOLO26 and whatever Ultralytics exports with
/// nms=True. YOLO-NAS, in its flat format, puts the picture's number first.
/// </summary>
internal sealed class BoxTableHead(ModelType family) : Head(family, PixelRecipe.Fractions)
{
    public static Head? Recognise(BlankOutput blank) => blank.Outputs switch
    {
        [{ Shape: [1, _, 6] }] when blank.MayBe(ModelType.Yolov8, ModelType.YoloGeneric) => new BoxTableHead(ModelType.Yolov8),
        [{ Shape: [_, 7] }] when blank.MayBe(ModelType.Yolonas, ModelType.YoloGeneric) => new BoxTableHead(ModelType.Yolonas),
        _ => null,
    };

    public override void Decode(IReadOnlyList<Output> outputs, Candidates found)
    {
        for (var index = 0; index < outputs[0].Shape[^2]; index++)
        {
            var row = outputs[0].Row(index)[^6..];
            // YOLOv7's table looks the same, with the last two columns the other way round.
            var (score, number) = float.IsInteger(row[5]) ? (row[4], row[5]) : (row[5], row[4]);
            found.Add(number, score, Corners(row));
        }
    }
}
