using Egret.Vision;
using Egret.Vision.Motion;

namespace Egret.Decoder.ObjectSearch;

/// <summary>
/// Decides where to look, from motion and from what was found before. A recognised object that keeps to itself is followed by
/// its pixels between rounds of looks. One that holds still is left alone until its pixels change, or it is due for a check.
/// </summary>
internal sealed class RegionSelector(SearchTargetSet targets, long checkEveryUs)
{
    private const long RoundEveryUs = 550_000;

    // Where motion has lately been looked at.
    private readonly List<(Rect Box, long TimeUs)> glanced = [];
    private List<Rect> glimpsed = [];
    private long roundUs;

    /// <summary>The objects that the last choice was to find.</summary>
    public IReadOnlyList<SearchTarget> Sought { get; private set; } = [];

    /// <param name="motion">All of it.</param>
    /// <param name="unexplained">That outside the trails of known objects.</param>
    public List<SearchRegion> Choose(
        IReadOnlyList<Rect> motion, IReadOnlyList<Rect> unexplained, IReadOnlyList<Silhouette> silhouettes, long timeUs)
    {
        // All are looked at in the same frames, since each inference has a cost of its own.
        var isRound = Math.Abs(timeUs - roundUs) >= RoundEveryUs;
        roundUs = isRound ? timeUs : roundUs;
        var lively = targets.All.Where(target => target is { IsActive: true, IsNamed: true }).ToList();
        bool IsEasy(SearchTarget target) => target.IsCarried && !lively.Exists(other =>
            other != target && target.Expected.Grow(target.Box.Width * 0.15f, 0).Overlaps(other.Expected));
        bool IsDue(SearchTarget target) => target.IsActive
            ? target.IsNamed && (isRound || !target.IsKnown || !IsEasy(target))
            : Math.Abs(timeUs - target.LookedUs) >= (target.Misses > 0 ? SearchTargetSet.RetryEveryUs : checkEveryUs)
                || (!target.IsCarried && (target.IsRecognised || isRound) && motion.Any(target.Box.Overlaps));
        Sought = [.. targets.All.Where(target => IsDue(target) && target.Expected.Overlaps(Rect.Whole))];

        // Where something flutters in one place, once a round is enough.
        bool IsFlutter(Rect box) => !isRound
            && !silhouettes.Any(body => body.IsSolid && body.Box.ShareIn(box) > 0.2)
            && glanced.Exists(place => box.ShareIn(place.Box) > 0.6);
        bool IsLimb(Rect box) => lively.Exists(target => target is { IsKnown: true, IsPerson: true }
            && box.Area < target.Box.Area * 0.15f
            && target.Expected.Grow(target.Box.Width, target.Box.Height / 2).Overlaps(box));
        var strange = unexplained.Where(box => !IsFlutter(box) && !IsLimb(box)).ToList();
        glanced.RemoveAll(place => Math.Abs(timeUs - place.TimeUs) > 2 * RoundEveryUs);
        glanced.AddRange(strange.Select(box => (box.Grow(0.02f, 0.02f), timeUs)));
        return
        [
            .. glimpsed.Select(box => new SearchRegion(box.Grow(box.Width / 2, box.Height / 2), box, CropScale.Glance)),
            .. Sought.Select(target => new SearchRegion(target.SearchArea(motion), target.Box, ViewOf(target, IsEasy(target)))),
            .. strange.Select(box => new SearchRegion(box, CropScale.Glance)),
        ];
    }

    /// <summary>Has the next frame look wider at what a crop cut. Once only: if cut again, cropping has made it up.</summary>
    public void NoteCut(IEnumerable<Finding> parts) => glimpsed = glimpsed.Count > 0 ? [] :
    [
        .. parts.Where(targets.IsNews).Select(part => part.Box)
            .Where(part => !targets.All.Any(target => target.IsNamed && part.ShareIn(target.Expected) > 0.5)),
    ];

    private static CropScale ViewOf(SearchTarget target, bool isEasy) => target switch
    {
        { IsPerson: true, IsKnown: true } => isEasy ? CropScale.FollowPerson : CropScale.FollowInCrowd,
        { IsPerson: false, IsRecognised: true } => CropScale.Follow,
        _ => CropScale.Glance,
    };
}
