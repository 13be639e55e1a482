using Egret.Recorder.Storage;

namespace Egret.Recorder.Footage;

internal readonly record struct Interval(long StartUs, long EndUs)
{
    /// <summary>Two runs never meet exactly; less than this between them is not missing footage.</summary>
    public const long SeamUs = Us.Second / 2;

    /// <summary>In order, with those that meet joined.</summary>
    public static List<Interval> Union(IEnumerable<Interval> intervals)
    {
        List<Interval> joined = [];
        foreach (var next in intervals.OrderBy(interval => interval.StartUs))
        {
            if (joined is [.., var last] && next.StartUs - SeamUs < last.EndUs)
                joined[^1] = last with { EndUs = Math.Max(last.EndUs, next.EndUs) };
            else
                joined.Add(next);
        }

        return joined;
    }

    public static Interval Of(Recording file) => new(file.StartUs, file.EndUs);

    public bool Overlaps(long startUs, long endUs) => StartUs < endUs && EndUs > startUs;

    /// <param name="covered">As <see cref="Union"/> gives them.</param>
    public IEnumerable<Interval> Without(IReadOnlyList<Interval> covered)
    {
        var fromUs = StartUs;
        foreach (var cover in covered)
        {
            if (!cover.Overlaps(fromUs, EndUs))
                continue;
            if (cover.StartUs - fromUs >= SeamUs)
                yield return new(fromUs, cover.StartUs);
            fromUs = cover.EndUs;
        }

        if (fromUs == StartUs || EndUs - SeamUs >= fromUs)
            yield return new(fromUs, EndUs);
    }
}
