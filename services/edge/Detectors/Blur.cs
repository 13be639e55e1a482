using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Egret.Vision;

namespace Egret.Edge.Detectors;

/// <summary>
/// OpenCV's Gaussian blur, in 16-bit fixed point. A kernel of 9 or more leaves no detail that needs every pixel, so the
/// picture is then halved first, and the blur takes an eighth of the work.
/// </summary>
internal sealed unsafe class Blur
{
    private const int LeastHalvedKernel = 9, LeastHalvedSide = 32;

    // From the centre outwards. Both sides together add up to 256.
    private readonly Vector<ushort>[] weights;
    private readonly ushort[] line;
    private readonly ushort[] across;
    private readonly ushort[] result;

    public Blur(int width, int height, int kernelSize)
    {
        Step = kernelSize >= LeastHalvedKernel && Math.Min(width, height) >= LeastHalvedSide ? 2 : 1;
        (Width, Height) = (width / Step, height / Step);
        Pitch = (Width + Vector<byte>.Count - 1) / Vector<byte>.Count * Vector<byte>.Count;
        weights = [.. Weights(kernelSize, Step).Select(weight => new Vector<ushort>((ushort)weight))];
        line = new ushort[Pitch + (2 * Radius)];
        across = new ushort[Pitch * (Height + (2 * Radius))];
        result = new ushort[Pitch];
    }

    /// <summary>The source's pixels to each of the result's, along a side.</summary>
    public int Step { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>The width, rounded up to whole vectors.</summary>
    public int Pitch { get; }

    private int Radius => weights.Length - 1;

    /// <summary>Blurs along the rows. <see cref="Row"/> then blurs down them.</summary>
    public void Take(BytePlane source)
    {
        for (var y = 0; y < Height; y++)
        {
            var pixels = line.AsSpan(Radius, Width);
            if (Step == 2)
                Halve(source.Row(2 * y), source.Row((2 * y) + 1), pixels);
            else
                Widen(source.Row(y), pixels);
            for (var i = 1; i <= Radius; i++)
            {
                line[Radius - i] = pixels[Mirror(-i, Width)];
                line[Radius + Width - 1 + i] = pixels[Mirror(Width - 1 + i, Width)];
            }

            Weigh(line, Radius, 1, Across(y));
        }

        for (var i = 1; i <= Radius; i++)
        {
            Across(Mirror(-i, Height)).CopyTo(Across(-i));
            Across(Mirror(Height - 1 + i, Height)).CopyTo(Across(Height - 1 + i));
        }
    }

    /// <returns>Levels from 0 to 255, good until the next call.</returns>
    public ReadOnlySpan<ushort> Row(int y)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)Height, nameof(y));
        Weigh(across, (y + Radius) * Pitch, Pitch, result);
        return result;
    }

    private static List<int> Weights(int kernelSize, int step)
    {
        // OpenCV has these as tables, and a formula for the rest.
        int[]? table = kernelSize switch { 1 => [256], 3 => [128, 64], 5 => [96, 64, 16], 7 => [72, 56, 28, 8], _ => null };
        if (table is not null)
            return [.. table];
        var sigma = (0.3 * (((kernelSize - 1) * 0.5) - 1)) + 0.8;
        // Halving is a blur of its own, with a variance of a quarter.
        var variance = step == 2 ? ((sigma * sigma) - 0.25) / 4 : sigma * sigma;
        var side = Enumerable.Range(1, (kernelSize / 2 + step - 1) / step).Select(i => Math.Exp(-i * i / (2 * variance)))
            .ToList();
        var total = 1 + (2 * side.Sum());
        var rounded = side.Select(weight => (int)Math.Round(256 * weight / total)).Where(weight => weight > 0).ToList();
        return [256 - (2 * rounded.Sum()), .. rounded];
    }

    private static int Mirror(int index, int count) =>
        Math.Clamp(index < 0 ? -index : index < count ? index : (2 * count) - 2 - index, 0, count - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Halve(ReadOnlySpan<byte> upper, ReadOnlySpan<byte> lower, Span<ushort> means)
    {
        // Read as 16 bits, each lane holds two neighbours.
        var above = MemoryMarshal.Cast<byte, Vector<ushort>>(upper);
        var below = MemoryMarshal.Cast<byte, Vector<ushort>>(lower);
        var vectors = MemoryMarshal.Cast<ushort, Vector<ushort>>(means);
        Vector<ushort> low = new(0xFF), half = new(2);
        for (var i = 0; i < vectors.Length; i++)
            vectors[i] = ((above[i] & low) + (above[i] >> 8) + (below[i] & low) + (below[i] >> 8) + half) >> 2;
        for (var x = vectors.Length * Vector<ushort>.Count; x < means.Length; x++)
            means[x] = (ushort)((upper[2 * x] + upper[(2 * x) + 1] + lower[2 * x] + lower[(2 * x) + 1] + 2) >> 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen(ReadOnlySpan<byte> row, Span<ushort> levels)
    {
        var source = MemoryMarshal.Cast<byte, Vector<byte>>(row);
        var target = MemoryMarshal.Cast<ushort, Vector<ushort>>(levels);
        for (var i = 0; i < source.Length; i++)
            Vector.Widen(source[i], out target[2 * i], out target[(2 * i) + 1]);
        for (var x = source.Length * Vector<byte>.Count; x < row.Length; x++)
            levels[x] = row[x];
    }

    private Span<ushort> Across(int y) => across.AsSpan((y + Radius) * Pitch, Pitch);

    /// <summary>
    /// The source has a margin of <see cref="Radius"/> neighbours, each <paramref name="gap"/> apart, on both sides.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(ushort[] source, int first, nint gap, Span<ushort> sums)
    {
        var (taps, lanes, half) = (weights, Vector<ushort>.Count, new Vector<ushort>(128));
        fixed (ushort* start = &source[first], target = sums)
        {
            for (nint x = 0; x < sums.Length; x += 2 * lanes)
            {
                ushort* before = start + x, after = before;
                Vector<ushort> one = (Vector.Load(before) * taps[0]) + half, two = (Vector.Load(before + lanes) * taps[0]) + half;
                for (var i = 1; i < taps.Length; i++)
                {
                    before -= gap;
                    after += gap;
                    one += (Vector.Load(before) + Vector.Load(after)) * taps[i];
                    two += (Vector.Load(before + lanes) + Vector.Load(after + lanes)) * taps[i];
                }

                (one >> 8).Store(target + x);
                (two >> 8).Store(target + x + lanes);
            }
        }
    }
}
