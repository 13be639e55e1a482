namespace Egret.Vision;

/// <summary>One channel of a picture, a byte a pixel, in memory that someone else owns.</summary>
public readonly ref struct BytePlane(ReadOnlySpan<byte> bytes, int width, int height, int stride)
{
    private readonly ReadOnlySpan<byte> bytes = bytes;

    public int Width { get; } = width;

    public int Height { get; } = height;

    public ReadOnlySpan<byte> Row(int y) => bytes.Slice(y * stride, Width);
}
