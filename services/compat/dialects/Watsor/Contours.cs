using System.Numerics;

namespace Egret.Dialects.Watsor;

/// <summary>Finds the outer edge of each 8-connected opaque area. Holes, and islands in them, count as inside.</summary>
internal sealed class Contours
{
    private const byte Clear = 0;
    private const byte Opaque = 1;
    private const byte Outside = 2;
    private const byte Traced = 3;

    // With a clear border one pixel wide, so that no walk needs to check for the picture's edge.
    private readonly byte[] cells;
    private readonly int stride;

    // Clockwise from the east.
    private readonly int[] neighbours;

    public Contours(ReadOnlySpan<byte> rgba, int width, int height)
    {
        stride = width + 2;
        neighbours = [1, stride + 1, stride, stride - 1, -1, -stride - 1, -stride, -stride + 1];
        cells = new byte[stride * (height + 2)];
        for (var y = 0; y < height; y++)
        {
            for (var x = 0; x < width; x++)
                cells[((y + 1) * stride) + x + 1] = rgba[(((y * width) + x) * 4) + 3] == 255 ? Opaque : Clear;
        }
    }

    /// <summary>Dots and lines, which enclose nothing, are left out.</summary>
    public List<List<Vector2>> Find(int most)
    {
        Flood(0, Clear, Outside, [1, stride, -1, -stride]);
        List<List<Vector2>> outlines = [];
        for (var at = 1; at < cells.Length && outlines.Count < most; at++)
        {
            if (cells[at] != Opaque || cells[at - 1] != Outside)
                continue;
            if (Trace(at) is var outline && Outline.Area(outline) != 0)
                outlines.Add(outline);
            Flood(at, Opaque, Traced, neighbours);
        }

        return outlines;
    }

    // Walks round with the outside on the left, until about to repeat the first step, and notes each turn.
    private List<Vector2> Trace(int start)
    {
        List<Vector2> corners = [];
        var first = Turn(start, 7);
        for (int at = start, heading = -1, next = first; next >= 0;)
        {
            if (next != heading)
                corners.Add(new((at % stride) - 1, (at / stride) - 1));
            (heading, at) = (next, at + neighbours[next]);
            next = Turn(at, heading);
            if (at == start && next == first)
                break;
        }

        return corners;
    }

    private int Turn(int at, int heading)
    {
        for (var turn = 6; turn < 14; turn++)
        {
            if (cells[at + neighbours[(heading + turn) % 8]] == Opaque)
                return (heading + turn) % 8;
        }

        return -1;
    }

    private void Flood(int start, byte from, byte to, int[] steps)
    {
        var pending = new Queue<int>([start]);
        cells[start] = to;
        while (pending.TryDequeue(out var at))
        {
            foreach (var step in steps)
            {
                if ((uint)(at + step) < cells.Length && cells[at + step] == from)
                {
                    cells[at + step] = to;
                    pending.Enqueue(at + step);
                }
            }
        }
    }
}
