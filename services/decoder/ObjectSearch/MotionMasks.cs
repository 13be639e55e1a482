using Egret.Config;
using Egret.Vision;

namespace Egret.Decoder.ObjectSearch;

internal static class MotionMasks
{
    /// <summary>A mask that is written in pixels has those of the detect size, which follows from the frame's.</summary>
    public static Outline[] Of(CameraConfig camera, int frameWidth, int frameHeight)
    {
        var (width, height) = camera.Detect.SizeFor(frameWidth, frameHeight);
        return [.. camera.Motion.Mask.Select(mask => new Outline(mask.ToFractions(width, height)))];
    }
}
