using Egret.Vision;
using Egret.Vision.Motion;

namespace Egret.Decoder.Looking;

/// <param name="Label">What it may be.</param>
/// <param name="IsBody">Whether something is surely there.</param>
internal readonly record struct Doubt(Rect Box, string Label, bool IsBody);

/// <summary>Finds what a first look has left open: whatever moves and is unnamed, doubtful or being lost.</summary>
internal sealed class Doubts(ThingSet things, ScoreLevels levels)
{
    /// <returns>The most pressing first.</returns>
    public List<Doubt> After(Findings findings, IReadOnlyList<Silhouette> silhouettes, IReadOnlyList<Rect> motion)
    {
        var pairs = things.Match(findings.Whole);
        var missed = things.MissingFrom(pairs);
        var byCertainty = pairs.ToLookup(
            pair => pair.Thing?.IsRecognised == true || levels.Settles(pair.Finding), pair => pair.Finding);
        List<Finding> settled =
        [
            .. byCertainty[true].Select(finding => finding with { Score = 1 }),
            .. missed.Where(thing => thing.IsCarried).Select(thing => new Finding(thing.Label, 1, thing.Expected)),
        ];
        var open = silhouettes.Where(silhouette => !PixelEvidence.Explains(settled, silhouette.Box)).ToList();

        // What shows behind a known thing, or as a part of it, is no clearer from near.
        var doubtful = byCertainty[false]
            .Where(finding => finding is { Score: >= 0.25f, IsScenery: false } && motion.Any(finding.Box.Overlaps))
            .Where(finding => !settled.Exists(front => finding.Box.ShareIn(front.Box) > 0.5))
            .ToList();
        bool IsLost(Thing thing) => thing is { IsRecognised: true, IsCarried: false }
            && thing.WasExaminedIn(findings)
            && (!thing.IsLively || thing.Expected.ShareIn(Rect.Whole) > 0.9)
            && !findings.Whole.Any(front => thing.Expected.ShareIn(front.Box) > 0.3);
        Doubt Of(Silhouette silhouette) => doubtful
            .Where(finding => finding.Score >= 0.5 && finding.Box.Iou(silhouette.Box) > 0.4)
            .Select(likely => new Doubt(likely.Box, likely.Label, silhouette.IsSolid))
            .FirstOrDefault(new Doubt(silhouette.Box, Found.UnknownLabel, silhouette.IsSolid));
        return
        [
            .. open.Where(silhouette => silhouette.IsSolid).Select(Of),
            .. pairs.Where(pair => pair.Thing is { IsRecognised: true, IsAmbiguous: true, IsLively: true })
                .Select(pair => new Doubt(pair.Finding.Box, pair.Thing!.Label, IsBody: false)),
            .. doubtful.Select(finding => new Doubt(finding.Box, finding.Label, IsBody: finding.Score >= 0.5)),
            .. missed.Where(IsLost).Select(thing => new Doubt(thing.Expected.Intersect(Rect.Whole), thing.Label, IsBody: true)),
            .. open.Where(silhouette => !silhouette.IsSolid).Select(Of),
        ];
    }
}
