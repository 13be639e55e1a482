using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Egret.Vision;

/// <summary>
/// Crops and resizes a plane, a row at a time. Each result is the mean of the source under it, which is area
/// averaging when shrinking and linear interpolation when enlarging.
/// </summary>
public sealed class Resampler : IDisposable
{
    private readonly Axis across;
    private readonly Axis down;
    private readonly int width;
    private readonly int firstColumn;
    private readonly int columns;
    private readonly float[] blended;

    /// <param name="part">In fractions of the plane.</param>
    public Resampler(int planeWidth, int planeHeight, Rect part, int width, int height)
    {
        this.width = width;
        across = new(part.Left * planeWidth, part.Width * planeWidth, planeWidth, width);
        down = new(part.Top * planeHeight, part.Height * planeHeight, planeHeight, height);
        firstColumn = across.Starts[0];
        columns = across.Starts[width - 1] + across.Taps - firstColumn;
        blended = ArrayPool<float>.Shared.Rent(planeWidth + Vector256<float>.Count);
    }

    public void Row(BytePlane source, int y, Span<float> result)
    {
        var sums = blended.AsSpan(firstColumn, columns);
        sums.Clear();
        for (var tap = 0; tap < down.Taps; tap++)
        {
            if (down.Weight(tap, y) is > 0 and var weight)
                AddWeighted(source.Row(down.Starts[y] + tap).Slice(firstColumn, columns), weight, sums);
        }

        Narrow(result[..width]);
    }

    public void Dispose()
    {
        across.Dispose();
        down.Dispose();
        ArrayPool<float>.Shared.Return(blended);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddWeighted(ReadOnlySpan<byte> row, float weight, Span<float> sums)
    {
        var source = MemoryMarshal.Cast<byte, Vector<byte>>(row);
        var target = MemoryMarshal.Cast<float, Vector<float>>(sums);
        for (var i = 0; i < source.Length; i++)
        {
            Vector.Widen(source[i], out var low, out var high);
            Vector.Widen(low, out var a, out var b);
            Vector.Widen(high, out var c, out var d);
            target[4 * i] += Vector.ConvertToSingle(Vector.AsVectorInt32(a)) * weight;
            target[(4 * i) + 1] += Vector.ConvertToSingle(Vector.AsVectorInt32(b)) * weight;
            target[(4 * i) + 2] += Vector.ConvertToSingle(Vector.AsVectorInt32(c)) * weight;
            target[(4 * i) + 3] += Vector.ConvertToSingle(Vector.AsVectorInt32(d)) * weight;
        }

        for (var x = source.Length * Vector<byte>.Count; x < row.Length; x++)
            sums[x] += row[x] * weight;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Narrow(Span<float> result)
    {
        var x = 0;
        fixed (float* source = blended)
        {
            for (; Avx2.IsSupported && x <= width - 8; x += 8)
            {
                var starts = Vector256.LoadUnsafe(ref across.Starts[x]);
                var first = across.Starts[x];
                // Unless shrinking, eight results lie over eight pixels, and a shuffle is several times faster than a gather.
                var close = across.Starts[x + 7] - first < 8;
                var sum = Vector256<float>.Zero;
                for (var tap = 0; tap < across.Taps; tap++)
                {
                    var pixels = close
                        ? Avx2.PermuteVar8x32(Vector256.Load(source + first + tap), starts - Vector256.Create(first))
                        : Avx2.GatherVector256(source + tap, starts, sizeof(float));
                    sum += pixels * Vector256.LoadUnsafe(ref across.Weight(tap, x));
                }

                sum.StoreUnsafe(ref result[x]);
            }

            for (; x < width; x++)
            {
                var sum = 0f;
                for (var tap = 0; tap < across.Taps; tap++)
                    sum += source[across.Starts[x] + tap] * across.Weight(tap, x);
                result[x] = sum;
            }
        }
    }

    /// <summary>For each result along one direction, the first source pixel under it, and the weights from there on.</summary>
    private sealed class Axis : IDisposable
    {
        private readonly float[] weights;
        private readonly int count;

        public Axis(float origin, float length, int limit, int count)
        {
            this.count = count;
            var step = length / count;
            var window = Math.Clamp(step, 1, limit);
            Taps = Math.Min(limit, (int)MathF.Ceiling(window) + 1);
            Starts = ArrayPool<int>.Shared.Rent(count);
            weights = ArrayPool<float>.Shared.Rent(count * Taps);
            for (var i = 0; i < count; i++)
            {
                var from = Math.Clamp(origin + ((i + 0.5f) * step) - (window / 2), 0, limit - window);
                Starts[i] = Math.Min((int)from, limit - Taps);
                for (var tap = 0; tap < Taps; tap++)
                {
                    Weight(tap, i) =
                        Math.Max(0, Math.Min(Starts[i] + tap + 1, from + window) - Math.Max(Starts[i] + tap, from)) / window;
                }
            }
        }

        public int Taps { get; }

        public int[] Starts { get; }

        public ref float Weight(int tap, int index) => ref weights[(tap * count) + index];

        public void Dispose()
        {
            ArrayPool<int>.Shared.Return(Starts);
            ArrayPool<float>.Shared.Return(weights);
        }
    }
}
