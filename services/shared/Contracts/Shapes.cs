namespace Egret.Contracts;

/// <summary>The true shape of a picture whose pixels need not be square.</summary>
public static class Shapes
{
    // Encoders round a side to whole blocks, which nobody sees.
    private const float Tolerance = 1.02f;

    // The standards' widest pixel is 32:11. Anything further from square is a camera's mistake.
    private const float MostStretch = 3;

    /// <summary>The picture's true width over its height.</summary>
    public static float TrueAspect(this StreamFormat format) =>
        format.Aspect > 0 ? format.Aspect : (float)format.Width / format.Height;

    /// <summary>The width at which the picture is shown at its own height.</summary>
    public static int ShownWidth(this StreamFormat format) =>
        format.Aspect > 0 ? (int)MathF.Round(format.Height * format.Aspect) : format.Width;

    /// <summary>The width that gives a picture of this height a shape. One that is near enough is kept.</summary>
    public static int WidthFor(int width, int height, float aspect) =>
        height * aspect is var wanted && MathF.Max(wanted / width, width / wanted) > Tolerance
            ? Math.Max(1, (int)MathF.Round(wanted))
            : width;

    /// <summary>The value for <see cref="StreamFormat.Aspect"/>: 0 if the pixels are square, or their shape is absurd.</summary>
    /// <param name="pixelAspect">One pixel's width over its height.</param>
    public static float AspectOf(int width, int height, float pixelAspect) =>
        MathF.Max(pixelAspect, 1 / pixelAspect) is > Tolerance and <= MostStretch ? pixelAspect * width / height : 0;
}
