using Egret.Config;
using Egret.Detector.Runtimes;
using Egret.Vision;

namespace Egret.Detector.Families;

/// <summary>
/// TensorFlow's detection models give finished lists of boxes, classes and scores, and how many of them count.
/// A box is top, left, bottom and right, in fractions.
/// </summary>
internal sealed class SsdHead(PixelRecipe pixels, int boxes, int classes, int scores, int count) : Head(ModelType.Ssd, pixels)
{
    public static Head? Recognise(BlankOutput blank)
    {
        if (!blank.MayBe(ModelType.Ssd))
            return null;
        int Exactly(string name) => blank.IndexOf(output => output.Name.Split(':')[0] == name);
        if ((Exactly("detection_boxes"), Exactly("detection_classes"), Exactly("detection_scores"))
            is ( >= 0 and var boxes, >= 0 and var classes, >= 0 and var scores))
        {
            return new SsdHead(PixelRecipe.Bytes with { Stretch = true }, boxes, classes, scores, Exactly("num_detections"))
            {
                FirstClass = 1,
            };
        }

        // TensorFlow Lite's last operator leaves them unnamed, in one order from TensorFlow 1 and another from 2.
        var lite = new PixelRecipe(false, new(127.5f), new(127.5f), Stretch: true);
        return !blank.Graph.ChannelsLast && blank.Stated is null ? null : blank.Outputs switch
        {
            [{ Shape: [1, _, 4] }, { Shape: [1, _] }, { Shape: [1, _] }, { Shape: [1] }] => new SsdHead(lite, 0, 1, 2, 3),
            [{ Shape: [1, _] }, { Shape: [1, _, 4] }, { Shape: [1] }, { Shape: [1, _] }] => new SsdHead(lite, 1, 3, 0, 2),
            _ => null,
        };
    }

    public override void Decode(IReadOnlyList<Output> outputs, Candidates found)
    {
        var length = Math.Min(outputs[scores].Values.Length, count < 0 ? int.MaxValue : (int)outputs[count].Values[0]);
        for (var index = 0; index < length; index++)
        {
            var box = outputs[boxes].Row(index);
            found.Add(
                outputs[classes].Values[index],
                outputs[scores].Values[index],
                new Rect(box[1], box[0], box[3], box[2]).Scale(found.Width, found.Height));
        }
    }
}
