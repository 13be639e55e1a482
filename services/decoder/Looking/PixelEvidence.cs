using Egret.Vision;
using Egret.Vision.Motion;

namespace Egret.Decoder.Looking;

/// <summary>Adds to the model's findings what it was not asked about or did not find, but that the pixels show.</summary>
internal sealed class PixelEvidence(ThingSet things, ScoreLevels levels)
{
    private const float TouchingWithin = 0.02f;

    /// <summary>Whether these findings make up enough of a silhouette, which may hold their shadows too.</summary>
    public static bool Explains(IEnumerable<Finding> findings, Rect silhouette) =>
        findings.Sum(finding => silhouette.ShareIn(finding.Box) * (finding.Score >= 0.5 ? 2 : 1)) > 0.4;

    /// <param name="sought">The things that the model was asked about.</param>
    public List<Finding> Complete(Findings findings, IReadOnlyList<Thing> sought, IReadOnlyList<Silhouette> silhouettes)
    {
        // A person whom the model misses is hidden, and the pixels there are of whoever is in front.
        bool IsCarried(Thing thing) => thing.IsCarried && (thing.IsLively
            ? !(thing.IsPerson && sought.Contains(thing)) && !findings.Whole.Any(front => thing.Expected.ShareIn(front.Box) > 0.3)
            : thing.WasExaminedIn(findings));
        List<Finding> all =
        [
            .. findings.Whole,
            .. things.MissingFrom(things.Match(findings.Whole)).Where(IsCarried)
                .Select(thing => new Finding(thing.Label, Math.Max(thing.Score, levels.Sure), thing.Expected) { Carried = true }),
        ];

        // What touches something that has a name is its shadow, or a part of it that the box left out.
        var named = all.Where(each => each is { Score: >= 0.5f, IsScenery: false }).Select(each => each.Box)
            .Concat(things.Trails).ToList();
        var bodies = silhouettes.Where(silhouette => silhouette.IsSolid).Select(silhouette => silhouette.Box).ToList();
        var unexplained = bodies.FindAll(body => !Explains(all, body));
        var attached = unexplained.FindAll(body => named.Exists(body.Grow(TouchingWithin, TouchingWithin).Overlaps));
        bool IsFollowed(Rect body) =>
            things.All.Any(thing => thing is { HasTravelled: true, IsPerson: false } && thing.Expected.Iou(body) > 0.4);
        all.AddRange(unexplained.Where(body => !attached.Contains(body) || IsFollowed(body))
            .Select(body => new Finding(Found.UnknownLabel, 0, body)));

        // A rider and a motorcycle are one body.
        var solid = bodies.Except(attached)
            .SelectMany(body => all.Where(each => each.Box.Iou(body) > 0.35).OrderByDescending(each => each.Score).Take(1))
            .ToHashSet();
        return things.Match(all).ConvertAll(pair => pair is ({ IsNamed: false }, { IsRecognised: true, IsPerson: false } thing)
            ? new Finding(thing.Label, 0, pair.Finding.Box) { Carried = true, Solid = true }
            : pair.Finding with { Solid = solid.Contains(pair.Finding) });
    }
}
