using Egret.Vision;
using Egret.Vision.Motion;

namespace Egret.Decoder.ObjectSearch;

/// <summary>What stands in for the detector when there is no model.</summary>
internal static class MotionAsObjects
{
    public static Findings From(IEnumerable<Blob> blobs) =>
        new([Rect.Whole], [.. MotionRegions.Among(blobs).Select(box => new Finding(Found.MotionLabel, 1, box))], []);
}
