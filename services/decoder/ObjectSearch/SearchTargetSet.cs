using Egret.Vision;

namespace Egret.Decoder.ObjectSearch;

/// <summary>The objects that one camera has found and not yet lost.</summary>
/// <param name="tracked">Objects of other labels are of interest only while they move.</param>
internal sealed class SearchTargetSet(ScoreLevels levels, IReadOnlyList<string> tracked)
{
    public const long RetryEveryUs = 1_000_000;
    private const int MaxTargets = 100;

    // More misses than the tracker needs to give a still object up, so that it gets them all.
    private const int StillMisses = 12, ActiveMisses = 3;

    private readonly List<SearchTarget> targets = [];

    public IReadOnlyList<SearchTarget> All => targets;

    public bool AnyIsActive => targets.Exists(target => target.IsActive);

    /// <summary>Where motion is accounted for by objects that are being followed.</summary>
    public List<Rect> Trails =>
    [
        .. targets.Where(target => target is { IsActive: true, IsRecognised: true } && (target.IsCarried || target.IsPerson))
            .Select(target =>
                target.Box.Union(target.Expected).Grow((target.Box.Width * 0.3f) + 0.005f, (target.Box.Height * 0.15f) + 0.005f)),
    ];

    /// <summary>Begins a frame.</summary>
    public void Expect(BytePlane luma, IReadOnlyList<Rect> motion, long timeUs)
    {
        foreach (var target in targets)
            target.Expect(luma, motion, timeUs);
    }

    /// <summary>Whether this is more than an object that was already there.</summary>
    public bool IsNews(Finding finding) => finding.Score >= levels.Least && !targets.Exists(target =>
        LabelFamilies.AreAlike(target.Label, finding.Label) && target.Anchor.Iou(finding.Box) >= SearchTarget.SamePlaceIou);

    /// <summary>Pairs each finding with the object that it most likely is, if any.</summary>
    public List<(Finding Finding, SearchTarget? Target)> Match(IReadOnlyList<Finding> findings)
    {
        var owners = new SearchTarget?[findings.Count];
        var fits = targets.SelectMany(target => findings.Select((finding, index) => (target, index, Fit: target.FitOf(finding))));
        foreach (var (target, index, _) in fits.Where(each => each.Fit > 0).OrderByDescending(each => each.Fit))
            owners[index] ??= owners.Contains(target) ? null : target;
        return [.. findings.Zip(owners)];
    }

    public List<SearchTarget> MissingFrom(IEnumerable<(Finding Finding, SearchTarget? Target)> pairs) =>
        [.. targets.Except(pairs.Select(pair => pair.Target).OfType<SearchTarget>())];

    public void Remember(BytePlane luma, Findings findings, long timeUs)
    {
        var pairs = Match(findings.Whole);
        foreach (var target in MissingFrom(pairs).Where(target => target.IsActive || target.WasExaminedIn(findings)))
        {
            // Someone standing in front of a still object does not use up its misses five times a second.
            if (target.WasActive || target.Misses == 0 || Math.Abs(timeUs - target.LookedUs) >= RetryEveryUs)
                target.Miss(timeUs);
        }

        foreach (var (finding, known) in pairs)
        {
            if (known is null && (!(finding.Score >= levels.Least || finding.Solid) || targets.Count >= MaxTargets))
                continue;
            if (known is null)
                targets.Add(new(finding, timeUs));
            (known ?? targets[^1]).Hit(finding, levels, luma, timeUs);
        }

        targets.RemoveAll(target =>
            target.Misses >= (target.WasActive ? ActiveMisses : StillMisses) || !(target.IsActive || MattersAtRest(target)));
    }

    // What is called a dog for now may be the cat that is tracked.
    private bool MattersAtRest(SearchTarget target) => target.IsNamed
        ? tracked.Any(label => label == target.Label || (target.HasTravelled && LabelFamilies.AreAlike(label, target.Label)))
        : target.HasTravelled;
}
