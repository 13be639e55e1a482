namespace Egret.Vision.Motion;

/// <summary>A patch of motion.</summary>
/// <param name="Box">In fractions of the picture.</param>
/// <param name="Cells">Its cells, by their index in the grid.</param>
public sealed record Blob(Rect Box, IReadOnlyList<int> Cells);

/// <summary>A thumbnail in squares of four pixels, the unit in which motion is grouped and remembered.</summary>
public sealed class CellGrid(int width, int height)
{
    private const int Side = 4;

    public int Columns { get; } = (width + Side - 1) / Side;

    public int Rows { get; } = (height + Side - 1) / Side;

    public int Count => Columns * Rows;

    /// <summary>Groups changed pixels whose cells touch, and keeps the groups that have enough of them.</summary>
    public List<Blob> FindBlobs(byte[] changed, int leastPixels)
    {
        Span<byte> counts = Count <= 16384 ? stackalloc byte[Count] : new byte[Count];
        for (var at = Array.IndexOf(changed, (byte)1); at >= 0; at = Array.IndexOf(changed, (byte)1, at + 1))
            counts[(at / width / Side * Columns) + (at % width / Side)]++;
        return Group(counts, leastPixels);
    }

    /// <summary>What is left of the patches outside some boxes. A patch that touches none is left as it is.</summary>
    public IEnumerable<Rect> Outside(IEnumerable<Blob> blobs, IReadOnlyList<Rect> boxes)
    {
        const int LeastCells = 4;
        var touching = blobs.ToLookup(blob => boxes.Any(blob.Box.Overlaps));
        var left = new byte[touching[true].Any() ? Count : 0];
        foreach (var cell in touching[true].SelectMany(blob => blob.Cells))
            left[cell] = boxes.Any(box => box.Contains(BoxOf(cell).Centre)) ? (byte)0 : (byte)1;
        return touching[false].Concat(Group(left, LeastCells)).Select(blob => blob.Box);
    }

    /// <param name="counts">For each cell. It is cleared.</param>
    private List<Blob> Group(Span<byte> counts, int leastPixels)
    {
        List<Blob> blobs = [];
        while (counts.IndexOfAnyExcept((byte)0) is >= 0 and var seed)
        {
            List<int> cells = [seed];
            int pixels = counts[seed];
            counts[seed] = 0;
            var box = BoxOf(seed);
            for (var next = 0; next < cells.Count; next++)
            {
                var (row, column) = Math.DivRem(cells[next], Columns);
                box = box.Union(BoxOf(cells[next]));
                for (var y = Math.Max(0, row - 1); y <= Math.Min(Rows - 1, row + 1); y++)
                {
                    for (
                        var cell = (y * Columns) + Math.Max(0, column - 1);
                        cell <= (y * Columns) + Math.Min(Columns - 1, column + 1);
                        cell++)
                    {
                        if (counts[cell] == 0)
                            continue;
                        pixels += counts[cell];
                        counts[cell] = 0;
                        cells.Add(cell);
                    }
                }
            }

            if (pixels >= leastPixels)
                blobs.Add(new(box.Intersect(Rect.Whole), cells));
        }

        return blobs;
    }

    /// <summary>The cells that a box touches, and those within <paramref name="margin"/> cells of them.</summary>
    public IEnumerable<int> CellsOf(Rect box, int margin = 0)
    {
        var cells = box.Scale((float)width / Side, (float)height / Side).Grow(margin - 0.01f, margin - 0.01f);
        for (var row = Math.Max(0, (int)cells.Top); row < Math.Min(Rows, cells.Bottom); row++)
        {
            for (var column = Math.Max(0, (int)cells.Left); column < Math.Min(Columns, cells.Right); column++)
                yield return (row * Columns) + column;
        }
    }

    public Rect BoxOf(int cell)
    {
        var (row, column) = Math.DivRem(cell, Columns);
        return new Rect(column, row, column + 1, row + 1).Scale((float)Side / width, (float)Side / height);
    }

    public void Copy(int cell, byte[] from, byte[] to)
    {
        var (row, column) = Math.DivRem(cell, Columns);
        var length = Math.Min(Side, width - (column * Side));
        for (var y = row * Side; y < Math.Min(height, (row + 1) * Side); y++)
            from.AsSpan((y * width) + (column * Side), length).CopyTo(to.AsSpan((y * width) + (column * Side)));
    }
}
