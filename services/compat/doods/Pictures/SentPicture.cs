using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Egret.Contracts;
using Google.Protobuf;
using Grpc.Core;
using SkiaSharp;

namespace Egret.Doods.Pictures;

/// <summary>
/// A picture as a client sent it. Opening it reads only its header. All sizes are those of the upright picture.
/// </summary>
internal sealed unsafe class SentPicture : IDisposable
{
    public const int MaxMegapixels = 52;

    // Above this, a file that looks cut is refused before its pixels get their memory. Below it the decoder judges, since
    // some cameras leave out the end mark; but it takes a progressive JPEG for whole after any scan.
    private const int SmallPixels = 4 << 20;

    // The sum of the weights of two neighbours.
    private const int Whole = 2048;

    // Fresh memory for each picture would cost a third as much again as decoding it.
    private static readonly ArrayPool<uint> Buffers = ArrayPool<uint>.Create(SmallPixels, DoodsPictureProcessor.PicturesAtOnce);

    private readonly SKData data;
    private readonly SKCodec codec;
    private MemoryHandle pinned;

    private SentPicture(MemoryHandle pinned, SKData data, SKCodec codec) =>
        (this.pinned, this.data, this.codec) = (pinned, data, codec);

    public int Width => IsSideways ? codec.Info.Height : codec.Info.Width;

    public int Height => IsSideways ? codec.Info.Width : codec.Info.Height;

    private bool IsSideways => codec.EncodedOrigin >= SKEncodedOrigin.LeftTop;

    public static SentPicture Open(ReadOnlyMemory<byte> file)
    {
        // Skia reads more formats than people send, and each is more code that sees a stranger's bytes.
        if (!PictureFiles.StartsOne(file.Span))
            throw Refusal("The data is not a JPEG, PNG, WebP, BMP or GIF picture.");
        var pinned = file.Pin();
        var data = SKData.Create((nint)pinned.Pointer, file.Length);
        var codec = SKCodec.Create(data);
        var pixels = (long)(codec?.Info.Width ?? 0) * (codec?.Info.Height ?? 0);
        var fault = pixels switch
        {
            > MaxMegapixels * 1_000_000L =>
                $"The picture has {codec!.Info.Width}x{codec.Info.Height} pixels, which is over {MaxMegapixels} million.",
            <= 0 => "The picture is damaged or cut short.",
            _ when (pixels > SmallPixels || PictureFiles.IsProgressive(file.Span)) && PictureFiles.IsCut(file.Span) =>
                "The picture is cut short.",
            _ => null,
        };
        if (fault is null)
            return new(pinned, data, codec!);
        codec?.Dispose();
        data.Dispose();
        pinned.Dispose();
        throw Refusal(fault);
    }

    /// <summary>Resized as OpenCV does by default, since that is how models are trained and measured.</summary>
    public RgbImage Resize(int width, int height, bool grey)
    {
        // A JPEG can be decoded at a fraction of its size, which for a large one saves most of the work.
        var shrink = Math.Min((float)Width / width, (float)Height / height);
        using var pixels = Decode(shrink > 5 ? codec.GetScaledDimensions(MathF.Ceiling(20 / shrink) / 8) : codec.Info.Size);
        var planes = GC.AllocateUninitializedArray<byte>(3 * width * height);
        Interpolate(pixels, width, height, planes);
        for (int index = 0, area = width * height; grey && index < area; index++)
        {
            planes[index] = planes[area + index] = planes[(2 * area) + index] =
                Luma(planes[index], planes[area + index], planes[(2 * area) + index]);
        }

        return new() { Width = width, Height = height, Planes = UnsafeByteOperations.UnsafeWrap(planes) };
    }

    public SKBitmap ToBitmap(bool grey)
    {
        using var pixels = Decode(codec.Info.Size);
        var bitmap = new SKBitmap(new SKImageInfo(Width, Height, SKColorType.Rgba8888, SKAlphaType.Opaque));
        var target = (uint*)bitmap.GetPixels();
        for (var y = 0; y < pixels.Height; y++)
        {
            for (var x = 0; x < pixels.Width; x++)
            {
                var pixel = pixels.Buffer[pixels.First + (x * pixels.Across) + (y * pixels.Down)];
                *target++ = 0xFF000000 | (grey ? 0x010101u * Luma((byte)pixel, (byte)(pixel >> 8), (byte)(pixel >> 16)) : pixel);
            }
        }

        return bitmap;
    }

    public void Dispose()
    {
        codec.Dispose();
        data.Dispose();
        pinned.Dispose();
    }

    private static RpcException Refusal(string message) => new(new(StatusCode.InvalidArgument, message));

    private static byte Luma(byte red, byte green, byte blue) => (byte)(((77 * red) + (150 * green) + (29 * blue) + 128) >> 8);

    // Down to OpenCV's rounding: one level more or less can change which of two equal boxes is kept.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Interpolate(Pixels source, int width, int height, byte[] planes)
    {
        var (columns, rows) = (Taps(source.Width, width, source.Across), Taps(source.Height, height, source.Down));
        var (pixels, area, index) = (source.Buffer, width * height, 0);
        foreach (var (above, below, lower) in rows)
        {
            var (top, bottom) = (source.First + above, source.First + below);
            foreach (var (left, right, further) in columns)
            {
                var upperRow = Blend(pixels[top + left], pixels[top + right], further) * (Whole - lower);
                var lowerRow = Blend(pixels[bottom + left], pixels[bottom + right], further) * lower;
                var pixel = ((upperRow >> 16) + (lowerRow >> 16) + Vector128.Create(2)) >> 2;
                (planes[index], planes[area + index]) = ((byte)pixel[0], (byte)pixel[1]);
                planes[(2 * area) + index++] = (byte)pixel[2];
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<int> Blend(uint first, uint second, int share)
        {
            var both = Vector128.WidenLower(Vector128.CreateScalar(first | ((ulong)second << 32)).AsByte());
            var (one, other) = Vector128.Widen(both);
            return ((one.AsInt32() * (Whole - share)) + (other.AsInt32() * share)) >> 4;
        }
    }

    /// <summary>For each result, the offsets of its two neighbours in the source, and the second one's weight.</summary>
    private static (int, int, int)[] Taps(int from, int to, int stride) => [.. Enumerable.Range(0, to).Select(index =>
    {
        var at = (float)Math.Clamp(((index + 0.5) * from / to) - 0.5, 0, from - 1);
        return ((int)at * stride, Math.Min((int)at + 1, from - 1) * stride, (int)MathF.Round((at - (int)at) * Whole));
    })];

    private Pixels Decode(SKSizeI size)
    {
        var (width, height) = (size.Width, size.Height);
        var buffer = Buffers.Rent(width * height);
        SKCodecResult result;
        // Premultiplied, what is transparent comes out black.
        fixed (uint* start = buffer)
            result = codec.GetPixels(new(width, height, SKColorType.Rgba8888, SKAlphaType.Premul), (nint)start);
        if (result != SKCodecResult.Success)
        {
            Buffers.Return(buffer);
            throw Refusal(result == SKCodecResult.IncompleteInput ? "The picture is cut short." : "The picture is damaged.");
        }

        var (right, bottom) = (width - 1, width * (height - 1));
        return codec.EncodedOrigin switch
        {
            SKEncodedOrigin.TopRight => new(buffer, width, height, right, -1, width),
            SKEncodedOrigin.BottomRight => new(buffer, width, height, bottom + right, -1, -width),
            SKEncodedOrigin.BottomLeft => new(buffer, width, height, bottom, 1, -width),
            SKEncodedOrigin.LeftTop => new(buffer, height, width, 0, width, 1),
            SKEncodedOrigin.RightTop => new(buffer, height, width, bottom, -width, 1),
            SKEncodedOrigin.RightBottom => new(buffer, height, width, bottom + right, -width, -1),
            SKEncodedOrigin.LeftBottom => new(buffer, height, width, right, width, -1),
            _ => new(buffer, width, height, 0, 1, width),
        };
    }

    /// <summary>The upright picture starts at <paramref name="First"/>, and goes on in these steps.</summary>
    private readonly record struct Pixels(uint[] Buffer, int Width, int Height, int First, int Across, int Down) : IDisposable
    {
        public void Dispose() => Buffers.Return(Buffer);
    }
}
