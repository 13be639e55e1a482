using Egret.Contracts;

namespace Egret.Recorder.Live;

/// <summary>Many cameras squeeze a 16:9 view into a sub-stream of 704x576 or 640x480, and do not say so.</summary>
internal static class SubStreamShape
{
    // From 704x576 to 16:9 is 1.45. Streams that differ by much more do not show the same view.
    private const float MostStretch = 1.6f;

    /// <summary>The sub-stream's aspect: the one that it states, or else the main stream's.</summary>
    /// <param name="main">Null while it is unknown, or if there is no other stream.</param>
    public static float AspectOf(StreamFormat sub, StreamFormat? main)
    {
        // An upright main stream beside a wide sub-stream is the squeezed one, as a DVR's 960x1080 is.
        if (sub.Aspect > 0 || main is null || (main.TrueAspect() < 1 && sub.TrueAspect() > 1))
            return sub.Aspect;
        var stretch = main.TrueAspect() / sub.TrueAspect();
        return MathF.Max(stretch, 1 / stretch) <= MostStretch ? Shapes.AspectOf(sub.Width, sub.Height, stretch) : 0;
    }
}
