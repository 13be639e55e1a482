using Egret.Contracts;
using Egret.Vision;

namespace Egret.Watsor.Drawing;

/// <summary>An object at one moment.</summary>
/// <param name="Pictured">The event whose stored picture shows this moment, if one does.</param>
internal sealed record Glimpse(long TimeUs, Figure Figure, Event? Pictured = null);

/// <summary>Which moment stands for a label: a better score replaces a worse one, and any score one that is 10 s old.</summary>
internal static class SnapshotChoice
{
    private const long RelevantUs = 10 * Microseconds.PerSecond;

    /// <summary>The objects of each moment that is known, the best moment first and then the older ones.</summary>
    public static List<List<Glimpse>> Rank(string label, IEnumerable<Event> visits, Scene? scene)
    {
        List<Glimpse> glimpses = [];
        foreach (var visit in visits.Where(visit => visit.Label == label))
        {
            if (visit.Best is { Box: not null } best)
                glimpses.Add(new(best.TimeUs, new(label, best.Score, Rect.From(best.Box)), visit.HasSnapshot ? visit : null));
            if (visit.Latest is { Box: not null } latest && latest.TimeUs != visit.Best?.TimeUs && latest.TimeUs != scene?.TimeUs)
                glimpses.Add(new(latest.TimeUs, new(label, latest.Score, Rect.From(latest.Box))));
        }

        glimpses.AddRange((scene?.Objects ?? []).Where(seen => seen.Label == label)
            .Select(seen => new Glimpse(scene!.TimeUs, new(label, seen.Score, Rect.From(seen.Box)))));
        var oldestUs = (glimpses.Max(glimpse => (long?)glimpse.TimeUs) ?? 0) - RelevantUs;
        return
        [
            .. glimpses.GroupBy(glimpse => glimpse.TimeUs)
                .OrderByDescending(moment => moment.Key >= oldestUs ? moment.Max(glimpse => glimpse.Figure.Score) : -1)
                .ThenByDescending(moment => moment.Key)
                .Select(moment => moment.ToList()),
        ];
    }
}
