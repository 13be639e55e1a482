using Egret.Vision;

namespace Egret.Decoder.Looking;

/// <summary>The things that one camera has found and not yet lost.</summary>
/// <param name="tracked">Things of other labels are of interest only while they move.</param>
internal sealed class ThingSet(ScoreLevels levels, IReadOnlyList<string> tracked)
{
    public const long RetryEveryUs = 1_000_000;
    private const int MaxThings = 100;

    // More misses than the tracker needs to give a still object up, so that it gets them all.
    private const int StillMisses = 12, LivelyMisses = 3;

    private readonly List<Thing> things = [];

    public IReadOnlyList<Thing> All => things;

    public bool AnyIsLively => things.Exists(thing => thing.IsLively);

    /// <summary>Where motion is accounted for by things that are being followed.</summary>
    public List<Rect> Trails =>
    [
        .. things.Where(thing => thing is { IsLively: true, IsRecognised: true } && (thing.IsCarried || thing.IsPerson))
            .Select(thing =>
                thing.Box.Union(thing.Expected).Grow((thing.Box.Width * 0.3f) + 0.005f, (thing.Box.Height * 0.15f) + 0.005f)),
    ];

    /// <summary>Begins a frame.</summary>
    public void Expect(BytePlane luma, IReadOnlyList<Rect> motion, long timeUs)
    {
        foreach (var thing in things)
            thing.Expect(luma, motion, timeUs);
    }

    /// <summary>Whether this is more than a thing that was already there.</summary>
    public bool IsNews(Finding finding) => finding.Score >= levels.Least && !things.Exists(thing =>
        LabelFamilies.AreAlike(thing.Label, finding.Label) && thing.Anchor.Iou(finding.Box) >= Thing.SamePlaceIou);

    /// <summary>Pairs each finding with the thing that it most likely is, if any.</summary>
    public List<(Finding Finding, Thing? Thing)> Match(IReadOnlyList<Finding> findings)
    {
        var owners = new Thing?[findings.Count];
        var fits = things.SelectMany(thing => findings.Select((finding, index) => (thing, index, Fit: thing.FitOf(finding))));
        foreach (var (thing, index, _) in fits.Where(each => each.Fit > 0).OrderByDescending(each => each.Fit))
            owners[index] ??= owners.Contains(thing) ? null : thing;
        return [.. findings.Zip(owners)];
    }

    public List<Thing> MissingFrom(IEnumerable<(Finding Finding, Thing? Thing)> pairs) =>
        [.. things.Except(pairs.Select(pair => pair.Thing).OfType<Thing>())];

    public void Remember(BytePlane luma, Findings findings, long timeUs)
    {
        var pairs = Match(findings.Whole);
        foreach (var thing in MissingFrom(pairs).Where(thing => thing.IsLively || thing.WasExaminedIn(findings)))
        {
            // Someone standing in front of a still thing does not use up its misses five times a second.
            if (thing.WasLively || thing.Misses == 0 || Math.Abs(timeUs - thing.LookedUs) >= RetryEveryUs)
                thing.Miss(timeUs);
        }

        foreach (var (finding, known) in pairs)
        {
            if (known is null && (!(finding.Score >= levels.Least || finding.Solid) || things.Count >= MaxThings))
                continue;
            if (known is null)
                things.Add(new(finding, timeUs));
            (known ?? things[^1]).Hit(finding, levels, luma, timeUs);
        }

        things.RemoveAll(thing =>
            thing.Misses >= (thing.WasLively ? LivelyMisses : StillMisses) || !(thing.IsLively || MattersAtRest(thing)));
    }

    // What is called a dog for now may be the cat that is tracked.
    private bool MattersAtRest(Thing thing) => thing.IsNamed
        ? tracked.Any(label => label == thing.Label || (thing.HasTravelled && LabelFamilies.AreAlike(label, thing.Label)))
        : thing.HasTravelled;
}
