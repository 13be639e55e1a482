using Egret.Decoder.Video;
using Egret.Vision;
using Google.Protobuf;

namespace Egret.Decoder.ObjectSearch;

/// <summary>The mean Y, U and V of four bands down the middle of a box: hair, coat, trousers and shoes, roughly.</summary>
internal static class Appearance
{
    private const int Bands = 4;
    private const int SamplesPerSide = 6;

    public static ByteString Of(Frame frame, Rect box)
    {
        Span<byte> means = stackalloc byte[3 * Bands];
        var middle = box.Grow(-box.Width * 0.28f, -box.Height * 0.1f);
        for (var i = 0; i < Bands; i++)
        {
            var band = middle with
            {
                Top = middle.Top + (middle.Height * i / Bands),
                Bottom = middle.Top + (middle.Height * (i + 1) / Bands),
            };
            (means[3 * i], means[(3 * i) + 1], means[(3 * i) + 2]) = (
                Mean(frame.Y, band),
                Mean(frame.U, band),
                Mean(frame.V, band));
        }

        return ByteString.CopyFrom(means);
    }

    private static byte Mean(BytePlane plane, Rect part)
    {
        var pixels = part.Scale(plane.Width, plane.Height);
        var sum = 0;
        for (var y = 0.5f; y < SamplesPerSide; y++)
        {
            var row = plane.Row(Math.Clamp((int)(pixels.Top + (pixels.Height * y / SamplesPerSide)), 0, plane.Height - 1));
            for (var x = 0.5f; x < SamplesPerSide; x++)
                sum += row[Math.Clamp((int)(pixels.Left + (pixels.Width * x / SamplesPerSide)), 0, plane.Width - 1)];
        }

        return (byte)(sum / (SamplesPerSide * SamplesPerSide));
    }
}
