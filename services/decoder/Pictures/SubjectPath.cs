using Egret.Contracts;
using Egret.Decoder.ObjectSearch;
using Egret.Vision;

namespace Egret.Decoder.Pictures;

/// <summary>What the detect stream tells of an object, for choosing a frame of the main stream and finding it there.</summary>
internal sealed class SubjectPath(Subject subject)
{
    // Each stream's time is anchored by when its frames arrive, and a camera sends its main stream later.
    private const long ClocksDifferUs = 1_000_000;
    private const long MarginUs = 600_000;
    private const long NearUs = 100_000;
    private const float LeastArea = 0.7f, MostScoreLost = 0.15f;
    private const float LeastScore = 0.3f, LeastIou = 0.35f;

    private readonly List<Pose> poses =
        [.. subject.Path.Prepend(subject.Best).DistinctBy(pose => pose.TimeUs).OrderBy(pose => pose.TimeUs)];

    public Subject Subject => subject;

    /// <summary>Its good moments, less a margin at each end, where the main stream may not show it yet, or no longer.</summary>
    public (long StartUs, long EndUs) GoodSpan
    {
        get
        {
            var (firstUs, lastUs) = (poses.First(IsGood).TimeUs, poses.Last(IsGood).TimeUs);
            var marginUs = Math.Min(MarginUs, ((lastUs - firstUs) / 2) - NearUs);
            return (firstUs + marginUs, lastUs - marginUs);
        }
    }

    /// <summary>Whether it then looked nearly as well as at its best.</summary>
    public bool IsGoodAt(long timeUs) =>
        GoodSpan is var (startUs, endUs) && timeUs >= startUs && timeUs <= endUs
        && IsGood(poses.MinBy(pose => Math.Abs(pose.TimeUs - timeUs))!);

    /// <summary>Wherever it may be in the main stream's frame of this time.</summary>
    public Rect PlaceAt(long timeUs) =>
        Around(timeUs).Select(pose => Rect.From(pose.Box)).Aggregate((all, box) => all.Union(box)).Intersect(Rect.Whole);

    /// <summary>Its pose in that frame: the find that lies best on its path, and on the part nearest in time.</summary>
    public Pose? Among(IEnumerable<Finding> finds, long timeUs) => (
        from found in finds
        where found.Score >= LeastScore
        from pose in Around(timeUs)
        let overlap = found.Box.Iou(Rect.From(pose.Box))
        where overlap >= LeastIou
        let seconds = Microseconds.ToSeconds(Math.Abs(pose.TimeUs - timeUs))
        orderby overlap - (seconds / 2) + (found.Label == subject.Label ? 0.2 : 0) descending
        select new Pose { TimeUs = timeUs, Box = found.Box.ToBox(), Score = pose.Score, Region = PlaceAt(timeUs).ToBox() })
        .FirstOrDefault();

    // A sleeping camera's poses are seconds apart, so the neighbours count however far off they are.
    private IEnumerable<Pose> Around(long timeUs) => poses.Where(pose => Math.Abs(pose.TimeUs - timeUs) <= ClocksDifferUs)
        .Union(poses.Where(pose => pose.TimeUs <= timeUs).TakeLast(1))
        .Union(poses.Where(pose => pose.TimeUs >= timeUs).Take(1));

    private bool IsGood(Pose pose) =>
        Rect.From(pose.Box).Area >= LeastArea * Rect.From(subject.Best.Box).Area
        && pose.Score >= subject.Best.Score - MostScoreLost;
}
