using Egret.Vision;

namespace Egret.Edge.Pictures;

/// <summary>Encodes with the system's libjpeg-turbo, which takes a camera's planes as they are.</summary>
internal static unsafe class Jpeg
{
    /// <exception cref="EdgeException">The library is not installed.</exception>
    public static void Require()
    {
        if (!TurboJpeg.IsInstalled)
        {
            throw new EdgeException(
                $"{TurboJpeg.Library} is missing. Install it: sudo apt install libturbojpeg0 (on Ubuntu, libturbojpeg).");
        }
    }

    public static byte[] Encode(Picture picture, Area area, int quality)
    {
        var (left, top, width, height) = area.Even;
        ArgumentOutOfRangeException.ThrowIfNegative(Math.Min(left, top), nameof(area));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(left + width, picture.Layout.Width, nameof(area));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(top + height, picture.Layout.Height, nameof(area));
        var (offsets, stride) = (picture.Offsets(left, top), picture.Layout.Stride);
        fixed (byte* start = picture.Bytes)
        {
            nint[] planes = [(nint)(start + offsets.Y), (nint)(start + offsets.Blue), (nint)(start + offsets.Red)];
            return Encode(planes, [stride, stride / 2, stride / 2], width, height, quality);
        }
    }

    /// <param name="pixels">Rows without padding.</param>
    public static byte[] EncodeGrey(ReadOnlySpan<byte> pixels, int width, int quality)
    {
        fixed (byte* start = pixels)
            return Encode([(nint)start], [width], width, pixels.Length / width, quality);
    }

    private static byte[] Encode(nint[] planes, int[] strides, int width, int height, int quality)
    {
        try
        {
            return TurboJpeg.FromPlanes(planes, strides, width, height, quality);
        }
        catch (InvalidDataException error)
        {
            throw new EdgeException(error.Message);
        }
    }
}
