using Egret.Vision;
using Egret.Vision.Motion;

namespace Egret.Decoder.ObjectSearch;

/// <param name="Label">What it may be.</param>
/// <param name="IsBody">Whether something is surely there.</param>
internal readonly record struct UncertainObject(Rect Box, string Label, bool IsBody);

/// <summary>Finds what a first look has left open: whatever moves and is unnamed, doubtful or being lost.</summary>
internal sealed class UncertainObjectFinder(SearchTargetSet targets, ScoreLevels levels)
{
    /// <returns>The most pressing first.</returns>
    public List<UncertainObject> After(Findings findings, IReadOnlyList<Silhouette> silhouettes, IReadOnlyList<Rect> motion)
    {
        var pairs = targets.Match(findings.Whole);
        var missed = targets.MissingFrom(pairs);
        var byCertainty = pairs.ToLookup(
            pair => pair.Target?.IsRecognised == true || levels.Settles(pair.Finding), pair => pair.Finding);
        List<Finding> settled =
        [
            .. byCertainty[true].Select(finding => finding with { Score = 1 }),
            .. missed.Where(target => target.IsCarried).Select(target => new Finding(target.Label, 1, target.Expected)),
        ];
        var open = silhouettes.Where(silhouette => !PixelEvidence.Explains(settled, silhouette.Box)).ToList();

        // What shows behind a known object, or as a part of it, is no clearer from near.
        var doubtful = byCertainty[false]
            .Where(finding => finding is { Score: >= 0.25f, IsScenery: false } && motion.Any(finding.Box.Overlaps))
            .Where(finding => !settled.Exists(front => finding.Box.ShareIn(front.Box) > 0.5))
            .ToList();
        bool IsLost(SearchTarget target) => target is { IsRecognised: true, IsCarried: false }
            && target.WasExaminedIn(findings)
            && (!target.IsActive || target.Expected.ShareIn(Rect.Whole) > 0.9)
            && !findings.Whole.Any(front => target.Expected.ShareIn(front.Box) > 0.3);
        UncertainObject Of(Silhouette silhouette) => doubtful
            .Where(finding => finding.Score >= 0.5 && finding.Box.Iou(silhouette.Box) > 0.4)
            .Select(likely => new UncertainObject(likely.Box, likely.Label, silhouette.IsSolid))
            .FirstOrDefault(new UncertainObject(silhouette.Box, Found.UnknownLabel, silhouette.IsSolid));
        return
        [
            .. open.Where(silhouette => silhouette.IsSolid).Select(Of),
            .. pairs.Where(pair => pair.Target is { IsRecognised: true, IsAmbiguous: true, IsActive: true })
                .Select(pair => new UncertainObject(pair.Finding.Box, pair.Target!.Label, IsBody: false)),
            .. doubtful.Select(finding => new UncertainObject(finding.Box, finding.Label, IsBody: finding.Score >= 0.5)),
            .. missed.Where(IsLost)
                .Select(target => new UncertainObject(target.Expected.Intersect(Rect.Whole), target.Label, IsBody: true)),
            .. open.Where(silhouette => !silhouette.IsSolid).Select(Of),
        ];
    }
}
