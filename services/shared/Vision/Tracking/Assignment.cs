namespace Egret.Vision.Tracking;

public static class Assignment
{
    /// <summary>
    /// Pairs rows with columns at the least total cost, where leaving a row alone costs <paramref name="limit"/>:
    /// the Hungarian method, by shortest augmenting paths.
    /// </summary>
    public static List<(TRow Row, TColumn Column)> Cheapest<TRow, TColumn>(
        IReadOnlyList<TRow> rows, IReadOnlyList<TColumn> columns, Func<TRow, TColumn, float> costOf, float limit)
    {
        // Each row has a spare column, at which it stays alone. The last column is where each search starts.
        var width = columns.Count + rows.Count;
        var costs = rows.Select(row =>
                columns
                    .Select(column => costOf(row, column) is var cost && cost < limit ? cost : 2.0 * limit)
                    .Concat(Enumerable.Repeat((double)limit, rows.Count))
                    .ToArray())
            .ToArray();
        double[] rowPrice = new double[rows.Count], columnPrice = new double[width + 1];
        int[] owner = [.. Enumerable.Repeat(-1, width + 1)], cameFrom = new int[width];
        for (var row = 0; row < rows.Count; row++)
        {
            double[] distance = [.. Enumerable.Repeat(double.MaxValue, width)];
            var reached = new bool[width + 1];
            var at = width;
            for (owner[at] = row; owner[at] >= 0;)
            {
                reached[at] = true;
                var nearest = -1;
                for (var column = 0; column < width; column++)
                {
                    if (reached[column])
                        continue;
                    var reduced = costs[owner[at]][column] - rowPrice[owner[at]] - columnPrice[column];
                    if (reduced < distance[column])
                        (distance[column], cameFrom[column]) = (reduced, at);
                    if (nearest < 0 || distance[column] < distance[nearest])
                        nearest = column;
                }

                var step = distance[nearest];
                for (var column = 0; column <= width; column++)
                {
                    if (!reached[column])
                    {
                        distance[column] -= step;
                        continue;
                    }

                    rowPrice[owner[column]] += step;
                    columnPrice[column] -= step;
                }

                at = nearest;
            }

            for (; at != width; at = cameFrom[at])
                owner[at] = owner[cameFrom[at]];
        }

        return
        [
            .. columns
                .Index()
                .Where(column => owner[column.Index] >= 0)
                .Select(column => (rows[owner[column.Index]], column.Item)),
        ];
    }
}
