using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Egret.Vision.Motion;

/// <summary>A frame's luma, shrunk by a whole factor to about 180 rows. Averaging takes out most sensor noise.</summary>
public sealed class Thumbnail
{
    private const double WantedPixels = 320 * 180;

    private readonly int factor;
    private readonly ushort[] columnSums;

    public Thumbnail(int frameWidth, int frameHeight)
    {
        factor = Math.Clamp(
            (int)Math.Round(Math.Sqrt(frameWidth * (double)frameHeight / WantedPixels)),
            1,
            Math.Min(frameWidth, frameHeight));
        (Width, Height) = (frameWidth / factor, frameHeight / factor);
        columnSums = new ushort[frameWidth];
        Pixels = new byte[Width * Height];
    }

    public int Width { get; }

    public int Height { get; }

    public byte[] Pixels { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(BytePlane luma)
    {
        var sums = MemoryMarshal.Cast<ushort, Vector<ushort>>(columnSums.AsSpan());
        var reciprocal = (1 << 20) / (factor * factor);
        for (var y = 0; y < Height; y++)
        {
            Array.Clear(columnSums);
            for (var line = y * factor; line < (y + 1) * factor; line++)
            {
                var row = luma.Row(line);
                var vectors = MemoryMarshal.Cast<byte, Vector<byte>>(row);
                for (var i = 0; i < vectors.Length; i++)
                {
                    Vector.Widen(vectors[i], out var low, out var high);
                    sums[2 * i] += low;
                    sums[(2 * i) + 1] += high;
                }

                for (var x = vectors.Length * Vector<byte>.Count; x < row.Length; x++)
                    columnSums[x] += row[x];
            }

            var target = Pixels.AsSpan(y * Width, Width);
            for (var x = 0; x < target.Length; x++)
            {
                var sum = 0;
                foreach (var column in columnSums.AsSpan(x * factor, factor))
                    sum += column;
                target[x] = (byte)(((sum * reciprocal) + (1 << 19)) >> 20);
            }
        }
    }
}
