using Egret.Contracts;
using Egret.Vision;

namespace Egret.Watsor.Drawing;

/// <summary>An object at one moment.</summary>
/// <param name="Pictured">The event whose stored picture shows this moment, if one does.</param>
internal sealed record ObjectSnapshot(long TimeUs, DrawnObject Figure, Event? Pictured = null);

/// <summary>Which moment stands for a label: a better score replaces a worse one, and any score one that is 10 s old.</summary>
internal static class SnapshotChoice
{
    private const long RelevantUs = 10 * Microseconds.PerSecond;

    /// <summary>The objects of each moment that is known, the best moment first and then the older ones.</summary>
    public static List<List<ObjectSnapshot>> Rank(string label, IEnumerable<Event> events, Scene? scene)
    {
        List<ObjectSnapshot> snapshots = [];
        foreach (var evt in events.Where(evt => evt.Label == label))
        {
            if (evt.Best is { Box: not null } best)
                snapshots.Add(new(best.TimeUs, new(label, best.Score, Rect.From(best.Box)), evt.HasSnapshot ? evt : null));
            if (evt.Latest is { Box: not null } latest && latest.TimeUs != evt.Best?.TimeUs && latest.TimeUs != scene?.TimeUs)
                snapshots.Add(new(latest.TimeUs, new(label, latest.Score, Rect.From(latest.Box))));
        }

        snapshots.AddRange((scene?.Objects ?? []).Where(seen => seen.Label == label)
            .Select(seen => new ObjectSnapshot(scene!.TimeUs, new(label, seen.Score, Rect.From(seen.Box)))));
        var oldestUs = (snapshots.Max(snapshot => (long?)snapshot.TimeUs) ?? 0) - RelevantUs;
        return
        [
            .. snapshots.GroupBy(snapshot => snapshot.TimeUs)
                .OrderByDescending(moment => moment.Key >= oldestUs ? moment.Max(snapshot => snapshot.Figure.Score) : -1)
                .ThenByDescending(moment => moment.Key)
                .Select(moment => moment.ToList()),
        ];
    }
}
