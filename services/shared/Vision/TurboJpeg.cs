using System.Runtime.InteropServices;

namespace Egret.Vision;

/// <summary>The system's libjpeg-turbo. A picture that it refuses is an <see cref="InvalidDataException"/>.</summary>
public static unsafe partial class TurboJpeg
{
    public const string Library = "libturbojpeg.so.0";

    private const int Sampling420 = 2, SamplingGrey = 3;
    private const int Rgbx = 2;
    private const int AccurateDct = 4096;

    private delegate int Compress(nint encoder, byte** jpeg, nuint* length);

    public static bool IsInstalled { get; } = NativeLibrary.TryLoad(Library, out _);

    /// <param name="stride">The bytes from one row to the next.</param>
    public static byte[] FromRgbx(nint pixels, int stride, int width, int height, int quality) =>
        Encode((encoder, jpeg, length) =>
            tjCompress2(encoder, pixels, width, stride, height, Rgbx, jpeg, length, Sampling420, quality, AccurateDct));

    /// <param name="planes">Luma alone, or luma and two chroma planes of half its width and height.</param>
    public static byte[] FromPlanes(nint[] planes, int[] strides, int width, int height, int quality)
    {
        var sampling = planes.Length == 1 ? SamplingGrey : Sampling420;
        return Encode((encoder, jpeg, length) =>
            tjCompressFromYUVPlanes(encoder, planes, width, strides, height, sampling, jpeg, length, quality, AccurateDct));
    }

    private static byte[] Encode(Compress compress)
    {
        var encoder = tjInitCompress();
        byte* jpeg = null;
        nuint length = 0;
        try
        {
            return compress(encoder, &jpeg, &length) == 0
                ? new ReadOnlySpan<byte>(jpeg, (int)length).ToArray()
                : throw new InvalidDataException(
                    $"A picture could not be encoded: {Marshal.PtrToStringUTF8(tjGetErrorStr2(encoder))}");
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
    private static partial int tjCompress2(
        nint encoder, nint pixels, int width, int stride, int height, int format,
        byte** jpeg, nuint* length, int sampling, int quality, int flags);

    [LibraryImport(Library)]
    private static partial int tjCompressFromYUVPlanes(
        nint encoder, [In] nint[] planes, int width, [In] int[] strides, int height, int sampling,
        byte** jpeg, nuint* length, int quality, int flags);

    [LibraryImport(Library)]
    private static partial nint tjGetErrorStr2(nint encoder);

    [LibraryImport(Library)]
    private static partial void tjFree(byte* buffer);

    [LibraryImport(Library)]
    private static partial int tjDestroy(nint encoder);
}
