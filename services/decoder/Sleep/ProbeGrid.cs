using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Egret.Decoder.Video;
using Egret.Vision;

namespace Egret.Decoder.Sleep;

/// <summary>Divides a picture into cells of one macroblock, and measures in each what a lone frame holds.</summary>
internal sealed class ProbeGrid
{
    private const int Side = 16, Block = Side / 2;

    // A vector counts by the root of its length, up to this many pixels, so that one wild vector cannot outvote the rest.
    private const float LongestVector = 9;

    private readonly bool[] masked;
    private readonly Vector2[] vectors, rowSums;
    private readonly int windowColumns, windowRows;

    public ProbeGrid(int width, int height, IReadOnlyList<Outline> masks)
    {
        (Size, Columns, Rows) = ((width, height), Math.Max(1, width / Side), Math.Max(1, height / Side));
        (masked, vectors, rowSums) = (new bool[Count], new Vector2[Count], new Vector2[Count]);
        for (var cell = 0; cell < Count; cell++)
        {
            var centre = new Vector2(((cell % Columns) + 0.5f) * Side / width, ((cell / Columns) + 0.5f) * Side / height);
            masked[cell] = masks.Any(mask => mask.Contains(centre));
        }

        // About a distant person: a twelfth of the picture high.
        windowRows = Math.Max(3, (int)Math.Round(Math.Sqrt(Count) / 18));
        windowColumns = Math.Max(2, (int)Math.Round(windowRows * 0.6));
    }

    public (int Width, int Height) Size { get; }

    public int Columns { get; }

    public int Rows { get; }

    public int Count => Columns * Rows;

    public void Measure(Frame frame, FrameProbe into)
    {
        MeasureMovement(frame.Vectors, into.Movement);
        MeasureRedrawn(frame.Y, into.Redrawn);
    }

    /// <summary>Of every other row of each block, which is enough to average out noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumBlocks(BytePlane luma, int top, Span<int> sums)
    {
        const ulong EvenBytes = 0x00FF00FF00FF00FF, EachLane = 0x0001000100010001;
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static ulong Pairs(ulong eight) => (eight & EvenBytes) + ((eight >> 8) & EvenBytes);
        var first = MemoryMarshal.Cast<byte, ulong>(luma.Row(top));
        var second = MemoryMarshal.Cast<byte, ulong>(luma.Row(top + 2));
        var third = MemoryMarshal.Cast<byte, ulong>(luma.Row(top + 5));
        var fourth = MemoryMarshal.Cast<byte, ulong>(luma.Row(top + 7));
        for (var x = 0; x < sums.Length; x++)
            sums[x] = (int)(((Pairs(first[x]) + Pairs(second[x]) + Pairs(third[x]) + Pairs(fourth[x])) * EachLane) >> 48);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureMovement(ReadOnlySpan<MotionVector> blocks, Span<Vector2> movement)
    {
        Array.Clear(vectors);
        var windowPixels = (float)(windowColumns * windowRows * Side * Side);
        foreach (ref readonly var block in blocks)
        {
            var (column, row) = (block.CentreX / Side, block.CentreY / Side);
            if (block.IsZero || block.Source > 0 || (uint)column >= Columns || (uint)row >= Rows)
                continue;
            var (cell, length) = ((row * Columns) + column, block.Pixels.Length());
            var weight = length <= 1 ? 1 : MathF.Sqrt(MathF.Min(length, LongestVector)) / length;
            if (!masked[cell])
                vectors[cell] += block.Pixels * (weight * block.Width * block.Height / windowPixels);
        }

        for (var row = 0; row < Rows; row++)
            SumWindows(vectors.AsSpan(row * Columns), rowSums.AsSpan(row * Columns), Columns, 1, windowColumns);
        for (var column = 0; column < Columns; column++)
            SumWindows(rowSums.AsSpan(column), movement[column..], Rows, Columns, windowRows);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumWindows(ReadOnlySpan<Vector2> from, Span<Vector2> to, int count, int step, int window)
    {
        var (sum, ahead) = (Vector2.Zero, window / 2);
        for (var at = 0; at < count + ahead; at++)
        {
            if (at < count)
                sum += from[at * step];
            if (at >= window)
                sum -= from[(at - window) * step];
            if (at >= ahead)
                to[(at - ahead) * step] = sum;
        }
    }

    // The steps between blocks, and not their distance from grey: an intra block hands its error on to those beside it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureRedrawn(BytePlane luma, Span<float> redrawn)
    {
        // 32 pixels are summed in a block, and 8 blocks in a cell and the one below it.
        const float Scale = 1f / (32 * 8);
        redrawn.Clear();
        var across = Math.Min(2 * Columns, luma.Width / Block);
        Span<int> above = stackalloc int[across];
        Span<int> sums = stackalloc int[across];
        for (var y = 0; y < Math.Min(2 * Rows, luma.Height / Block); y++)
        {
            SumBlocks(luma, y * Block, sums);
            if (y == 0)
                sums.CopyTo(above);
            for (var x = 0; x < across; x++)
            {
                var cell = (y / 2 * Columns) + (x / 2);
                if (!masked[cell])
                    redrawn[cell] += Scale * (float.Abs(sums[x] - sums[Math.Max(0, x - 1)]) + float.Abs(sums[x] - above[x]));
            }

            sums.CopyTo(above);
        }

        for (var cell = 0; cell < Count - Columns; cell++)
            redrawn[cell] += redrawn[cell + Columns];
    }
}
