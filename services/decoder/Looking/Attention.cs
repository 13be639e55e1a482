using Egret.Vision;

namespace Egret.Decoder.Looking;

/// <summary>
/// Decides where to look, from motion and from what was found before. A thing that holds still is left alone until
/// something moves over it, or it is due for a check.
/// </summary>
/// <param name="leastScore">What a find must score to be remembered.</param>
/// <param name="sureScore">What it must score for the tracker to report it.</param>
internal sealed class Attention(long checkEveryUs, float leastScore, float sureScore)
{
    private const long LivelyForUs = 1_200_000;
    private const long RetryEveryUs = 1_000_000;
    private const float SamePlaceIou = 0.7f;
    private const int MaxThings = 100;

    // More misses than the tracker needs to give a still object up, so that it gets them all.
    private const int StillMisses = 12, LivelyMisses = 3;

    private readonly List<Thing> things = [];
    private List<Rect> glimpsed = [];

    /// <summary>Whether something has moved or come lately.</summary>
    public bool IsLively(long timeUs) => things.Exists(thing => thing.IsLively(timeUs));

    /// <summary>Whether this is more than a thing that was already there.</summary>
    public bool IsNews(Found found) =>
        found.Score >= leastScore
        && !things.Exists(thing => thing.Label == found.Label && thing.Anchor.Iou(found.Box) >= SamePlaceIou);

    public List<Interest> Choose(IEnumerable<Rect> motion, long timeUs)
    {
        List<Interest> interests = [.. glimpsed.Select(box => new Interest(box.Grow(box.Width / 2, box.Height / 2), box))];
        HashSet<Thing> covered = [];
        foreach (var box in motion)
        {
            var touched = things.FindAll(thing => thing.Box.Overlaps(box));
            covered.UnionWith(touched);
            interests.Add(touched.Count == 0 ? new(box, box) : Around(box, touched));
        }

        interests.AddRange(
            things
                .Except(covered)
                .Where(thing =>
                    thing.IsLively(timeUs)
                    || Math.Abs(timeUs - thing.LookedUs) >= (thing.Misses > 0 ? RetryEveryUs : checkEveryUs))
                .Select(thing => new Interest(thing.Box, thing.Box, thing.IsKnown)));
        return interests;
    }

    public void Remember(Findings findings, long timeUs)
    {
        // Once only: if the wider look is cut too, it is an artefact of cropping.
        glimpsed = glimpsed.Count > 0 ? [] : [.. findings.Cut.Where(IsNews).Select(found => found.Box)];
        var unmatched = things.ToHashSet();
        foreach (var found in findings.Whole)
        {
            var thing = unmatched
                .Where(each => each.Label == found.Label && each.Box.Iou(found.Box) > 0.1)
                .MaxBy(each => each.Box.Iou(found.Box));
            if (thing is null && (found.Score < leastScore || things.Count >= MaxThings))
                continue;
            if (thing is null)
                things.Add(thing = new(found.Label));
            unmatched.Remove(thing);
            (thing.Score, thing.SureFinds) = (found.Score, thing.SureFinds + (found.Score >= sureScore ? 1 : 0));
            if (thing.Anchor.Iou(found.Box) < SamePlaceIou && found.Score >= leastScore)
                (thing.Anchor, thing.MovedUs) = (found.Box, timeUs);
            (thing.Box, thing.LookedUs, thing.Misses, thing.WasLively) = (found.Box, timeUs, 0, thing.IsLively(timeUs));
        }

        foreach (var thing in unmatched.Where(thing => findings.Examined.Any(region => thing.Box.ShareIn(region) > 0.95)))
        {
            // Someone standing in front of a still thing does not use up its misses five times a second.
            if (thing.WasLively || thing.Misses == 0 || Math.Abs(timeUs - thing.LookedUs) >= RetryEveryUs)
                (thing.LookedUs, thing.Misses) = (timeUs, thing.Misses + 1);
        }

        things.RemoveAll(thing => thing.Misses >= (thing.WasLively ? LivelyMisses : StillMisses));
    }

    private static Interest Around(Rect motion, List<Thing> touched) => new(
        touched.Aggregate(motion, (union, thing) => union.Union(thing.Box)),
        touched.MinBy(thing => thing.Box.Area)!.Box,
        touched.TrueForAll(thing => thing.IsKnown));

    private sealed class Thing(string label)
    {
        public string Label => label;

        public Rect Box { get; set; }

        /// <summary>Where it was when it last moved.</summary>
        public Rect Anchor { get; set; }

        public long MovedUs { get; set; }

        public long LookedUs { get; set; }

        public int Misses { get; set; }

        /// <summary>When it was last found.</summary>
        public bool WasLively { get; set; }

        /// <summary>How often it has scored well.</summary>
        public int SureFinds { get; set; }

        public float Score { get; set; }

        /// <summary>Recognised, and not being lost.</summary>
        public bool IsKnown => SureFinds >= 3 && Score >= 0.35f;

        public bool IsLively(long timeUs) => Math.Abs(timeUs - MovedUs) < LivelyForUs;
    }
}
