using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Egret.Vision;

namespace Egret.Edge.Detectors;

/// <param name="LargestArea">In pixels of the camera's picture, holes included, as OpenCV's contourArea gives it.</param>
internal readonly record struct Outlines(int Count, double LargestArea);

/// <summary>The pixels that changed, and the outlines around them.</summary>
/// <param name="pitch">The width, rounded up to whole vectors.</param>
/// <param name="reach">The pixels by which each patch is widened, at most 2.</param>
internal sealed class Mask(int width, int height, int pitch, int reach)
{
    // Blank all round, so that neither widening nor tracing needs to mind the edges.
    private const int Margin = 2;
    private const byte Set = 255, Traced = 254;

    // Clockwise from east.
    private static readonly (int X, int Y)[] Ways = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];

    private readonly int stride = pitch + (2 * Margin);
    private readonly byte[] changed = new byte[(pitch + (2 * Margin)) * (height + (2 * Margin))];
    private readonly byte[] widened = new byte[(pitch + (2 * Margin)) * (height + (2 * Margin))];
    private readonly byte[] column = new byte[pitch + (2 * Margin)];
    private readonly bool[] rowChanged = new bool[height + (2 * Margin)];

    public BytePlane Widened => new(widened.AsSpan(At(0)), width, height, stride);

    /// <summary>To be filled, and then passed to <see cref="Note"/>.</summary>
    public Span<byte> Row(int y) => changed.AsSpan(At(y), pitch);

    public void Note(int y, bool anyChanged)
    {
        rowChanged[y + Margin] = anyChanged;
        Row(y)[width..].Clear();
    }

    /// <param name="step">The camera's pixels to each of the mask's, along a side.</param>
    public Outlines Measure(int step)
    {
        for (var y = 0; y < height; y++)
            Widen(y);

        var found = default(Outlines);
        for (var y = 0; y < height; y++)
        {
            if (!IsNearChange(y))
                continue;
            var row = widened.AsSpan(At(y), width + 1);
            for (var x = 0; row[x..].IndexOfAnyExcept((byte)0) is >= 0 and var gap; x += row[x..].IndexOf((byte)0))
            {
                x += gap;
                // A hole's edge is traced the other way round, and so has a negative area.
                if (row[x] != Set || Trace(At(y) + x) is not ( >= 0 and var area, var length))
                    continue;
                // An outline runs through the centres of its pixels, and a coarse pixel's lies further in.
                var inset = (step - 1) / 2.0;
                var full = (area * step * step) + (length * step * inset) + (4 * inset * inset);
                found = new(found.Count + 1, Math.Max(found.LargestArea, full));
            }
        }

        return found;
    }

    private int At(int y) => ((y + Margin) * stride) + Margin;

    private bool IsNearChange(int y) => rowChanged.AsSpan(y + Margin - reach, (2 * reach) + 1).Contains(true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<byte> row, Span<byte> sum)
    {
        var source = MemoryMarshal.Cast<byte, Vector<byte>>(row);
        var target = MemoryMarshal.Cast<byte, Vector<byte>>(sum);
        for (var i = 0; i < target.Length; i++)
            target[i] |= source[i];
    }

    private void Widen(int y)
    {
        var row = widened.AsSpan(At(y), pitch);
        row.Clear();
        if (!IsNearChange(y))
            return;
        Array.Clear(column);
        for (var offset = -reach; offset <= reach; offset++)
            Add(Row(y + offset), column.AsSpan(Margin, pitch));
        for (var offset = -reach; offset <= reach; offset++)
            Add(column.AsSpan(Margin + offset, pitch), row);
        row[width..].Clear();
    }

    /// <summary>
    /// Walks round the edge from a pixel whose western neighbour is blank, and adds up the area by the shoelace rule.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Area, int Length) Trace(int start)
    {
        const int west = 4;
        int at = start, x = 0, length = 0, firstWay = -1;
        long twiceArea = 0;
        for (var back = west; ; length++)
        {
            widened[at] = Traced;
            var way = -1;
            for (var turn = 1; turn <= Ways.Length && way < 0; turn++)
            {
                var tried = (back + turn) & 7;
                way = widened[at + Ways[tried].X + (Ways[tried].Y * stride)] != 0 ? tried : -1;
            }

            if (way < 0 || (at == start && way == firstWay))
                return (twiceArea / 2.0, length);
            firstWay = firstWay < 0 ? way : firstWay;
            var (right, down) = Ways[way];
            twiceArea += ((2 * x) + right) * down;
            (at, x, back) = (at + right + (down * stride), x + right, (way + 4) & 7);
        }
    }
}
