using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Video;
using Egret.Vision;
using Egret.Vision.Motion;

namespace Egret.Decoder.ObjectSearch;

/// <summary>Finds the objects in a camera's frames: a cheap look at what moves, and a close one at what is uncertain.</summary>
internal sealed class FrameSearch
{
    private const long SurveyAfterUs = 60_000_000;

    // Inside a patch of motion, less of a difference is enough to be part of the object.
    private const float SilhouetteThresholdShare = 0.8f;

    private readonly IReadOnlyList<string> tracked;
    private readonly ObjectFinder finder;
    private readonly MotionDetector motion;
    private readonly BackgroundModel scene;
    private readonly float aspect;
    private readonly Silhouettes silhouettes;
    private readonly SearchTargetSet targets;
    private readonly RegionSelector selector;
    private readonly UncertainObjectFinder uncertainFinder;
    private readonly SecondLookScheduler secondLooks;
    private readonly PixelEvidence evidence;
    private long? surveyDueUs = long.MinValue;

    /// <param name="aspect">The frame's true width over its height.</param>
    public FrameSearch(
        CameraConfig camera, ObjectFinder finder, MotionDetector motion, BackgroundModel scene, int framePixels, float aspect)
    {
        (tracked, this.finder, this.motion, this.scene, this.aspect) = (camera.Objects.Track, finder, motion, scene, aspect);
        var levels = ScoreLevels.Of(camera.Objects);
        (silhouettes, targets) = (new(motion.Thumbnail, scene), new(levels, tracked));
        secondLooks = new(framePixels, aspect, tracked.Any(label => LabelFamilies.Of(label) == LabelFamilies.Vehicle));
        selector = new(targets, Microseconds.FromSeconds(camera.Detect.Stationary.Interval / camera.Detect.Fps ?? 60));
        (uncertainFinder, evidence) = (new(targets, levels), new(targets, levels));
    }

    /// <summary>Whether the frame in hand is already late. A second look would then double a slow detector's delay.</summary>
    public required Func<bool> IsBehind { get; init; }

    /// <summary>Whether something has moved or come lately.</summary>
    public bool IsActive => targets.AnyIsActive;

    /// <summary>Begins a frame, also one that is not searched.</summary>
    public void Begin(Frame frame, IReadOnlyList<Blob> blobs, bool fresh) =>
        targets.Expect(frame.Y, fresh ? [Rect.Whole] : [.. blobs.Select(blob => blob.Box)], frame.TimeUs);

    /// <param name="blobs">The motion to look at.</param>
    /// <param name="strange">That of it which is not familiar.</param>
    /// <param name="fresh">Whether the frame cannot be compared with the last.</param>
    public async ValueTask<Findings> FindAsync(
        Frame frame, IReadOnlyList<Blob> blobs, IReadOnlyList<Blob> strange, bool fresh, CancellationToken ct)
    {
        var timeUs = frame.TimeUs;
        var moving = blobs.Select(blob => blob.Box).ToList();
        var unexplained = motion.Grid.Outside(blobs, targets.Trails).ToList();
        var unplaced = targets.All.Where(target => target is { HasTravelled: true, IsActive: true, IsCarried: false }
            && !(target.IsRecognised && target.IsPerson));
        var shapes = silhouettes.Find(
            unexplained, [.. unplaced.Select(target => target.Whereabouts)], (int)(motion.Threshold * SilhouetteThresholdShare));
        var regions = selector.Choose(moving, unexplained, shapes, timeUs);

        // One look at everything shows the tracker what is part of the scene, and finds who came as the light changed,
        // or while the detector failed.
        if (fresh || finder.Failure is not null || timeUs >= surveyDueUs)
        {
            regions.Add(new(Rect.Whole, new(0, 0, 0.05f, 0.1f), CropScale.Glance));
            surveyDueUs = finder.IsReady ? null : long.MinValue;
        }

        // After an event, the tracker may think that something has stopped where nothing here would ever look again.
        surveyDueUs ??= targets.AnyIsActive ? timeUs + SurveyAfterUs : null;
        var findings = OfInterest(await finder.FindAsync(frame, aspect, regions, ct), moving);
        if (!finder.IsReady)
            return findings;
        var open = uncertainFinder.After(findings, shapes, [.. strange.Select(blob => blob.Box)]);
        if (open.Count > 0 && !IsBehind() && secondLooks.Choose(open, timeUs) is [_, ..] closer)
            findings = findings.CorrectedBy(OfInterest(await finder.FindAsync(frame, aspect, closer, ct), moving));
        return findings with { Whole = evidence.Complete(findings, selector.Sought, shapes) };
    }

    /// <summary>What is more than the objects that were already there, with a name or without.</summary>
    public List<Finding> NewsIn(Findings findings) =>
    [
        .. findings.Whole.Concat(findings.Cut).Where(targets.IsNews),
        .. targets.Match(findings.Whole).Where(pair => pair is ({ Solid: true }, { HasTravelled: true, IsActive: true }))
            .Select(pair => pair.Finding),
    ];

    public void Remember(Frame frame, Findings findings)
    {
        selector.NoteCut(findings.Cut);
        targets.Remember(frame.Y, findings, frame.TimeUs);
    }

    // Objects that are not tracked matter only in that they explain motion.
    private Findings OfInterest(Findings findings, List<Rect> moving)
    {
        bool IsFollowed(Finding finding) => targets.All.Any(target =>
            LabelFamilies.AreAlike(target.Label, finding.Label) && target.Expected.Iou(finding.Box) > 0.4);
        List<Finding> Sift(IEnumerable<Finding> all) =>
        [
            .. all.Select(finding => finding with { Novelty = scene.Novelty(finding.Box, motion.Threshold) })
                .Where(finding => tracked.Contains(finding.Label)
                    || (!finding.IsScenery && moving.Exists(finding.Box.Overlaps))
                    || IsFollowed(finding)),
        ];
        return new(findings.Examined, Sift(findings.Whole), Sift(findings.Cut));
    }
}
