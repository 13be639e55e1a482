using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Egret.Vision;

/// <summary>A small picture of a thing, by which it is found again in the next frame for a hundredth of an inference.</summary>
public sealed class Patch
{
    private const int Columns = 16, Rows = 24;

    // How far it is searched for, in its own pixels.
    private const int ReachAcross = 10, ReachDown = 7;
    private const int SearchColumns = Columns + (2 * ReachAcross), SearchRows = Rows + (2 * ReachDown);

    private readonly byte[] pixels = new byte[Columns * Rows];
    private readonly float contrast;
    private readonly Vector2 size;

    /// <param name="box">In fractions of the plane.</param>
    public Patch(BytePlane luma, Rect box)
    {
        size = box.Size;
        Sample(luma, Core(box), Columns, Rows, pixels);
        var mean = pixels.Average(level => level);
        contrast = (float)pixels.Average(level => Math.Abs(level - mean));
    }

    /// <returns>Its best place near the expected one, and how unlike that is: 0 for the same, 1 for a plain wall.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Rect Box, float Unlikeness) FindIn(BytePlane luma, Vector2 expected)
    {
        var core = Core(Rect.Around(expected, size));
        var cell = core.Size / new Vector2(Columns, Rows);
        Span<byte> around = stackalloc byte[SearchColumns * SearchRows];
        Sample(luma, core.Grow(cell.X * ReachAcross, cell.Y * ReachDown), SearchColumns, SearchRows, around);
        var (least, shift) = (float.MaxValue, Vector2.Zero);
        for (var down = 0; down <= 2 * ReachDown; down++)
        {
            for (var across = 0; across <= 2 * ReachAcross; across++)
            {
                var sums = Vector128<ushort>.Zero;
                for (var row = 0; row < Rows; row++)
                {
                    var known = Vector128.Create<byte>(pixels.AsSpan(row * Columns));
                    var seen = Vector128.Create<byte>(around[(((row + down) * SearchColumns) + across)..]);
                    var (low, high) = Vector128.Widen(Vector128.Max(known, seen) - Vector128.Min(known, seen));
                    sums += low + high;
                }

                var (first, second) = Vector128.Widen(sums);
                var offset = new Vector2(across - ReachAcross, down - ReachDown);
                // Among equals, as on a plain coat, the expected place wins.
                var cost = Vector128.Sum(first + second) * (1 + (offset.Length() * 0.004f)) + offset.Length();
                if (cost < least)
                    (least, shift) = (cost, offset);
            }
        }

        return (Rect.Around(expected + (shift * cell), size), least / pixels.Length / Math.Max(contrast, 4));
    }

    // The rim of a box is mostly ground, which stays behind.
    private static Rect Core(Rect box) => box.Grow(-box.Width * 0.08f, -box.Height * 0.04f);

    private static void Sample(BytePlane luma, Rect part, int columns, int rows, Span<byte> target)
    {
        using var resampler = new Resampler(luma.Width, luma.Height, part, columns, rows);
        Span<float> row = stackalloc float[columns];
        for (var y = 0; y < rows; y++)
        {
            resampler.Row(luma, y, row);
            TensorPrimitives.ConvertSaturating<float, byte>(row, target[(y * columns)..]);
        }
    }
}
