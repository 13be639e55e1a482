using System.Numerics;
using Egret.Config.Binding;

namespace Egret.Dialects.Watsor;

/// <summary>Geometry of a closed outline in pixels.</summary>
internal static class Outline
{
    public static (double X, double Y) Centroid(IReadOnlyList<Vector2> points)
    {
        var sixAreas = 3 * Edges(points).Sum(Cross);
        return (
            Edges(points).Sum(edge => (edge.From.X + edge.To.X) * Cross(edge)) / sixAreas,
            Edges(points).Sum(edge => (edge.From.Y + edge.To.Y) * Cross(edge)) / sixAreas);
    }

    internal static double Area(IReadOnlyList<Vector2> points) => Math.Abs(Edges(points).Sum(Cross)) / 2;

    /// <summary>
    /// Drops the stair steps of slanted edges (Douglas and Peucker), staying within a pixel where the limit on points allows.
    /// </summary>
    internal static Vector2[] Simplify(List<Vector2> points)
    {
        // The work can grow with the square of the points, so a ragged edge is thinned first.
        var every = 1 + (points.Count / 20_000);
        List<Vector2> ring = [.. points.Where((_, index) => index % every == 0), points[0]];
        for (var tolerance = 1f; ; tolerance *= 2)
        {
            var kept = Keep(ring, tolerance);
            if (kept.Length <= PolygonReader.MostPoints)
                return kept.Length >= 3 && Area(kept) > 0 ? kept : [.. points.Take(PolygonReader.MostPoints)];
        }
    }

    private static Vector2[] Keep(List<Vector2> ring, float tolerance)
    {
        SortedSet<int> kept = [0];
        Stack<(int First, int Last)> spans = new([(0, ring.Count - 1)]);
        while (kept.Count <= PolygonReader.MostPoints && spans.TryPop(out var span))
        {
            var (farthest, distance) = (0, tolerance);
            for (var at = span.First + 1; at < span.Last; at++)
            {
                if (Distance(ring[at], ring[span.First], ring[span.Last]) is var away && away > distance)
                    (farthest, distance) = (at, away);
            }

            if (kept.Add(farthest))
            {
                spans.Push((span.First, farthest));
                spans.Push((farthest, span.Last));
            }
        }

        return [.. kept.Select(at => ring[at])];
    }

    private static float Distance(Vector2 point, Vector2 from, Vector2 to)
    {
        var along = from == to ? 0 : Math.Clamp(Vector2.Dot(point - from, to - from) / Vector2.DistanceSquared(from, to), 0, 1);
        return Vector2.Distance(point, Vector2.Lerp(from, to, along));
    }

    private static IEnumerable<(Vector2 From, Vector2 To)> Edges(IReadOnlyList<Vector2> points) =>
        points.Select((point, index) => (point, points[(index + 1) % points.Count]));

    private static double Cross((Vector2 From, Vector2 To) edge) =>
        ((double)edge.From.X * edge.To.Y) - ((double)edge.To.X * edge.From.Y);
}
