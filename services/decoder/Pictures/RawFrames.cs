using Egret.Contracts;
using Egret.Decoder.Video;
using Egret.Vision;
using Google.Protobuf;

namespace Egret.Decoder.Pictures;

internal static class RawFrames
{
    /// <summary>A copy at this size, less a pixel where a side is odd, since most codecs need even ones.</summary>
    public static RawFrame From(Frame frame, (int Width, int Height) size)
    {
        var (width, height) = (Math.Max(2, size.Width & ~1), Math.Max(2, size.Height & ~1));
        var (bytes, luma) = (GC.AllocateUninitializedArray<byte>(Frame.Yuv420Bytes(width, height)), width * height);
        var isFull = frame.Colours.FullRange;
        var (lumaRange, chromaRange) = isFull ? ((219f / 255, 16f), (224f / 255, 128f * 31 / 255)) : ((1f, 0f), (1f, 0f));
        Copy(frame.Y, bytes.AsSpan(0, luma), width, lumaRange);
        Copy(frame.U, bytes.AsSpan(luma, luma / 4), width / 2, chromaRange);
        Copy(frame.V, bytes.AsSpan(luma + (luma / 4)), width / 2, chromaRange);
        return new()
        {
            TimeUs = frame.TimeUs,
            Width = width,
            Height = height,
            Bt709 = frame.Colours.Bt709,
            Data = UnsafeByteOperations.UnsafeWrap(bytes),
        };
    }

    private static void Copy(BytePlane from, Span<byte> to, int width, (float Gain, float Lift) range)
    {
        var height = to.Length / width;
        if ((from.Width, from.Height, range.Gain) == (width, height, 1))
        {
            for (var y = 0; y < height; y++)
                from.Row(y).CopyTo(to[(y * width)..]);
            return;
        }

        using var resampler = new Resampler(from.Width, from.Height, Rect.Whole, width, height);
        var row = new float[width + System.Numerics.Vector<byte>.Count];
        for (var y = 0; y < height; y++)
        {
            resampler.Row(from, y, row);
            var target = to.Slice(y * width, width);
            for (var x = 0; x < target.Length; x++)
                target[x] = (byte)Math.Min(255, float.ConvertToIntegerNative<int>((row[x] * range.Gain) + range.Lift + 0.5f));
        }
    }
}
