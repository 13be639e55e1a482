using Egret.Vision;
using Egret.Vision.Motion;

namespace Egret.Decoder.Looking;

/// <summary>
/// Decides where to look, from motion and from what was found before. A recognised thing that keeps to itself is followed by
/// its pixels between rounds of looks. One that holds still is left alone until its pixels change, or it is due for a check.
/// </summary>
internal sealed class Attention(ThingSet things, long checkEveryUs)
{
    private const long RoundEveryUs = 550_000;

    // Where motion has lately been looked at.
    private readonly List<(Rect Box, long TimeUs)> glanced = [];
    private List<Rect> glimpsed = [];
    private long roundUs;

    /// <summary>The things that the last choice was to find.</summary>
    public IReadOnlyList<Thing> Sought { get; private set; } = [];

    /// <param name="motion">All of it.</param>
    /// <param name="unexplained">That outside the trails of known things.</param>
    public List<Interest> Choose(
        IReadOnlyList<Rect> motion, IReadOnlyList<Rect> unexplained, IReadOnlyList<Silhouette> silhouettes, long timeUs)
    {
        // All are looked at in the same frames, since each inference has a cost of its own.
        var isRound = Math.Abs(timeUs - roundUs) >= RoundEveryUs;
        roundUs = isRound ? timeUs : roundUs;
        var lively = things.All.Where(thing => thing is { IsLively: true, IsNamed: true }).ToList();
        bool IsEasy(Thing thing) => thing.IsCarried && !lively.Exists(other =>
            other != thing && thing.Expected.Grow(thing.Box.Width * 0.15f, 0).Overlaps(other.Expected));
        bool IsDue(Thing thing) => thing.IsLively
            ? thing.IsNamed && (isRound || !thing.IsKnown || !IsEasy(thing))
            : Math.Abs(timeUs - thing.LookedUs) >= (thing.Misses > 0 ? ThingSet.RetryEveryUs : checkEveryUs)
                || (!thing.IsCarried && (thing.IsRecognised || isRound) && motion.Any(thing.Box.Overlaps));
        Sought = [.. things.All.Where(thing => IsDue(thing) && thing.Expected.Overlaps(Rect.Whole))];

        // Where something flutters in one place, once a round is enough.
        bool IsFlutter(Rect box) => !isRound
            && !silhouettes.Any(body => body.IsSolid && body.Box.ShareIn(box) > 0.2)
            && glanced.Exists(place => box.ShareIn(place.Box) > 0.6);
        bool IsLimb(Rect box) => lively.Exists(thing => thing is { IsKnown: true, IsPerson: true }
            && box.Area < thing.Box.Area * 0.15f
            && thing.Expected.Grow(thing.Box.Width, thing.Box.Height / 2).Overlaps(box));
        var strange = unexplained.Where(box => !IsFlutter(box) && !IsLimb(box)).ToList();
        glanced.RemoveAll(place => Math.Abs(timeUs - place.TimeUs) > 2 * RoundEveryUs);
        glanced.AddRange(strange.Select(box => (box.Grow(0.02f, 0.02f), timeUs)));
        return
        [
            .. glimpsed.Select(box => new Interest(box.Grow(box.Width / 2, box.Height / 2), box, View.Glance)),
            .. Sought.Select(thing => new Interest(thing.SearchArea(motion), thing.Box, ViewOf(thing, IsEasy(thing)))),
            .. strange.Select(box => new Interest(box, View.Glance)),
        ];
    }

    /// <summary>Has the next frame look wider at what a crop cut. Once only: if cut again, cropping has made it up.</summary>
    public void NoteCut(IEnumerable<Finding> parts) => glimpsed = glimpsed.Count > 0 ? [] :
    [
        .. parts.Where(things.IsNews).Select(part => part.Box)
            .Where(part => !things.All.Any(thing => thing.IsNamed && part.ShareIn(thing.Expected) > 0.5)),
    ];

    private static View ViewOf(Thing thing, bool isEasy) => thing switch
    {
        { IsPerson: true, IsKnown: true } => isEasy ? View.FollowPerson : View.FollowInCrowd,
        { IsPerson: false, IsRecognised: true } => View.Follow,
        _ => View.Glance,
    };
}
