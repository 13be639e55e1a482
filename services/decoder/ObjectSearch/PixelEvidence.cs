using Egret.Vision;
using Egret.Vision.Motion;

namespace Egret.Decoder.ObjectSearch;

/// <summary>Adds to the model's findings what it was not asked about or did not find, but that the pixels show.</summary>
internal sealed class PixelEvidence(SearchTargetSet targets, ScoreLevels levels)
{
    private const float TouchingWithin = 0.02f;

    /// <summary>Whether these findings make up enough of a silhouette, which may hold their shadows too.</summary>
    public static bool Explains(IEnumerable<Finding> findings, Rect silhouette) =>
        findings.Sum(finding => silhouette.ShareIn(finding.Box) * (finding.Score >= 0.5 ? 2 : 1)) > 0.4;

    /// <param name="sought">The objects that the model was asked about.</param>
    public List<Finding> Complete(Findings findings, IReadOnlyList<SearchTarget> sought, IReadOnlyList<Silhouette> silhouettes)
    {
        // A person whom the model misses is hidden, and the pixels there are of whoever is in front.
        bool IsCarried(SearchTarget target) => target.IsCarried && (target.IsActive
            ? !(target.IsPerson && sought.Contains(target))
                && !findings.Whole.Any(front => target.Expected.ShareIn(front.Box) > 0.3)
            : target.WasExaminedIn(findings));
        List<Finding> all =
        [
            .. findings.Whole,
            .. targets.MissingFrom(targets.Match(findings.Whole)).Where(IsCarried)
                .Select(target =>
                    new Finding(target.Label, Math.Max(target.Score, levels.Sure), target.Expected) { Carried = true }),
        ];

        // What touches something that has a name is its shadow, or a part of it that the box left out.
        var named = all.Where(each => each is { Score: >= 0.5f, IsScenery: false }).Select(each => each.Box)
            .Concat(targets.Trails).ToList();
        var bodies = silhouettes.Where(silhouette => silhouette.IsSolid).Select(silhouette => silhouette.Box).ToList();
        var unexplained = bodies.FindAll(body => !Explains(all, body));
        var attached = unexplained.FindAll(body => named.Exists(body.Grow(TouchingWithin, TouchingWithin).Overlaps));
        bool IsFollowed(Rect body) =>
            targets.All.Any(target => target is { HasTravelled: true, IsPerson: false } && target.Expected.Iou(body) > 0.4);
        all.AddRange(unexplained.Where(body => !attached.Contains(body) || IsFollowed(body))
            .Select(body => new Finding(Found.UnknownLabel, 0, body)));

        // A rider and a motorcycle are one body.
        var solid = bodies.Except(attached)
            .SelectMany(body => all.Where(each => each.Box.Iou(body) > 0.35).OrderByDescending(each => each.Score).Take(1))
            .ToHashSet();
        return targets.Match(all).ConvertAll(pair => pair is ({ IsNamed: false }, { IsRecognised: true, IsPerson: false } target)
            ? new Finding(target.Label, 0, pair.Finding.Box) { Carried = true, Solid = true }
            : pair.Finding with { Solid = solid.Contains(pair.Finding) });
    }
}
