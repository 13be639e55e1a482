using Egret.Vision;
using Egret.Vision.Motion;

namespace Egret.Decoder.Looking;

/// <summary>What stands in for the detector when there is no model.</summary>
internal static class MotionAsObjects
{
    public static Findings From(IEnumerable<Blob> blobs) =>
        new([Rect.Whole], [.. MovingThings.Among(blobs).Select(box => new Finding(Found.MotionLabel, 1, box))], []);
}
