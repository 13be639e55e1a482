using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Egret.Decoder.Video;
using Egret.Vision;

namespace Egret.Decoder.Pictures;

/// <summary>Part of a frame, resized and turned to RGB a row at a time. Nothing else of the frame is touched.</summary>
internal sealed class RgbRows : IDisposable
{
    private readonly Frame frame;
    private readonly int width;
    private readonly int padded;
    private readonly Resampler luma;
    private readonly Resampler chroma;
    private readonly float[] rows;

    public RgbRows(Frame frame, Rect part, int width, int height)
    {
        (this.frame, this.width) = (frame, width);
        padded = (width + Vector<byte>.Count - 1) / Vector<byte>.Count * Vector<byte>.Count;
        luma = new(frame.Width, frame.Height, part, width, height);
        chroma = new(frame.U.Width, frame.U.Height, part, width, height);
        rows = ArrayPool<float>.Shared.Rent(3 * padded);
    }

    public void WritePlanes(int y, Span<byte> red, Span<byte> green, Span<byte> blue)
    {
        Convert(y);
        ToBytes(Levels(0), red);
        ToBytes(Levels(1), green);
        ToBytes(Levels(2), blue);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteRgbx(int y, Span<byte> pixels)
    {
        Convert(y);
        Span<Vector<int>> red = Levels(0), green = Levels(1), blue = Levels(2);
        for (var i = 0; i < red.Length; i++)
            red[i] |= (green[i] << 8) | (blue[i] << 16) | new Vector<int>(0xFF << 24);
        MemoryMarshal.AsBytes(red)[..(4 * width)].CopyTo(pixels);
    }

    public void Dispose()
    {
        luma.Dispose();
        chroma.Dispose();
        ArrayPool<float>.Shared.Return(rows);
    }

    private static Vector<float> Level(Vector<float> value) => Vector.AsVectorSingle(
        Vector.Min(Vector.Max(Vector.ConvertToInt32Native(value + new Vector<float>(0.5f)), Vector<int>.Zero), new(255)));

    private Span<float> Row(int channel) => rows.AsSpan(channel * padded, padded);

    private Span<Vector<int>> Levels(int channel) => MemoryMarshal.Cast<float, Vector<int>>(Row(channel));

    // In place: each result is a quarter of the size of what it was made from.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ToBytes(Span<Vector<int>> levels, Span<byte> target)
    {
        var bytes = MemoryMarshal.Cast<Vector<int>, Vector<sbyte>>(levels);
        for (var i = 0; i < levels.Length; i += 4)
            bytes[i / 4] = Vector.Narrow(Vector.Narrow(levels[i], levels[i + 1]), Vector.Narrow(levels[i + 2], levels[i + 3]));
        MemoryMarshal.AsBytes(bytes)[..width].CopyTo(target);
    }

    /// <summary>Leaves whole numbers from 0 to 255 in the three rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convert(int y)
    {
        luma.Row(frame.Y, y, Row(0));
        chroma.Row(frame.U, y, Row(1));
        chroma.Row(frame.V, y, Row(2));

        var (kr, kb) = frame.Colours.Bt709 ? (0.2126f, 0.0722f) : (0.299f, 0.114f);
        var (black, lumaGain, chromaGain) = frame.Colours.FullRange ? (0f, 1f, 1f) : (16f, 255f / 219, 255f / 224);
        float redFromV = 2 * (1 - kr) * chromaGain, blueFromU = 2 * (1 - kb) * chromaGain;
        float greenFromU = -kb * blueFromU / (1 - kr - kb), greenFromV = -kr * redFromV / (1 - kr - kb);
        var first = MemoryMarshal.Cast<float, Vector<float>>(Row(0));
        var second = MemoryMarshal.Cast<float, Vector<float>>(Row(1));
        var third = MemoryMarshal.Cast<float, Vector<float>>(Row(2));
        for (var i = 0; i < first.Length; i++)
        {
            var light = (first[i] - new Vector<float>(black)) * lumaGain;
            Vector<float> u = second[i] - new Vector<float>(128), v = third[i] - new Vector<float>(128);
            first[i] = Level(light + (v * redFromV));
            second[i] = Level(light + (u * greenFromU) + (v * greenFromV));
            third[i] = Level(light + (u * blueFromU));
        }
    }
}
