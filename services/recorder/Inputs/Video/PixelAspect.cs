using System.Buffers.Binary;
using Egret.Media.Video;

namespace Egret.Recorder.Inputs.Video;

/// <summary>Reads one pixel's width over its height. It is 1 where none is stated.</summary>
internal static class PixelAspect
{
    private const int Custom = 255;
    private const byte JfifHeader = 0xE0;

    // Table E-1 of both H.264 and H.265.
    private static readonly float[] Listed =
    [
        1, 1, 12f / 11, 10f / 11, 16f / 11, 40f / 33, 24f / 11, 20f / 11, 32f / 11, 80f / 33, 18f / 11, 15f / 11, 64f / 33,
        160f / 99, 4f / 3, 3f / 2, 2,
    ];

    public static float Of(long width, long height) => width > 0 && height > 0 ? (float)width / height : 1;

    /// <summary>From the first fields of the video usability information, which H.264 and H.265 have in common.</summary>
    public static float Read(ref BitReader bits) => !bits.Flag() ? 1 : bits.Bits(8) switch
    {
        Custom => Of(bits.Bits(16), bits.Bits(16)),
        var index => index < Listed.Length ? Listed[index] : 1,
    };

    public static float OfJpeg(ReadOnlySpan<byte> jpeg)
    {
        var segments = new JpegSegments(jpeg);
        if (!segments.MoveNext()
            || segments is not { Marker: JfifHeader, Body: { Length: >= 12 } body }
            || !body.StartsWith("JFIF\0"u8))
        {
            return 1;
        }

        var (across, down) = (BinaryPrimitives.ReadUInt16BigEndian(body[8..]), BinaryPrimitives.ReadUInt16BigEndian(body[10..]));
        // With no unit the two are the pixel's shape. With one they are densities, and denser pixels are narrower.
        return body[7] == 0 ? Of(across, down) : Of(down, across);
    }
}
