using System.Runtime.InteropServices;

namespace Egret.Edge.Pictures;

/// <summary>Encodes with the system's libjpeg-turbo, which takes a camera's planes as they are.</summary>
internal static unsafe partial class Jpeg
{
    private const string Library = "libturbojpeg.so.0";
    private const int Sampling420 = 2, SamplingGrey = 3;
    private const int AccurateDct = 4096;

    /// <exception cref="EdgeException">The library is not installed.</exception>
    public static void Require()
    {
        if (!NativeLibrary.TryLoad(Library, out _))
        {
            throw new EdgeException(
                $"{Library} is missing. Install it: sudo apt install libturbojpeg0 (on Ubuntu, libturbojpeg).");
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
            var planes = stackalloc byte*[] { start + offsets.Y, start + offsets.Blue, start + offsets.Red };
            var strides = stackalloc int[] { stride, stride / 2, stride / 2 };
            return Encode(planes, strides, width, height, Sampling420, quality);
        }
    }

    /// <param name="pixels">Rows without padding.</param>
    public static byte[] EncodeGrey(ReadOnlySpan<byte> pixels, int width, int quality)
    {
        fixed (byte* start = pixels)
        {
            var planes = stackalloc byte*[] { start, null, null };
            var strides = stackalloc int[] { width, 0, 0 };
            return Encode(planes, strides, width, pixels.Length / width, SamplingGrey, quality);
        }
    }

    private static byte[] Encode(byte** planes, int* strides, int width, int height, int sampling, int quality)
    {
        var encoder = tjInitCompress();
        byte* jpeg = null;
        nuint length = 0;
        try
        {
            var status = tjCompressFromYUVPlanes(
                encoder, planes, width, strides, height, sampling, &jpeg, &length, quality, AccurateDct);
            return status == 0
                ? new ReadOnlySpan<byte>(jpeg, (int)length).ToArray()
                : throw new EdgeException($"A picture could not be encoded: {Marshal.PtrToStringUTF8(tjGetErrorStr2(encoder))}");
        }
        finally
        {
            tjFree(jpeg);
            _ = tjDestroy(encoder);
        }
    }

    [LibraryImport(Library)]
    private static partial nint tjInitCompress();

    [LibraryImport(Library)]
    private static partial int tjCompressFromYUVPlanes(
        nint encoder, byte** planes, int width, int* strides, int height, int sampling,
        byte** jpeg, nuint* length, int quality, int flags);

    [LibraryImport(Library)]
    private static partial nint tjGetErrorStr2(nint encoder);

    [LibraryImport(Library)]
    private static partial void tjFree(byte* buffer);

    [LibraryImport(Library)]
    private static partial int tjDestroy(nint encoder);
}
