using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Video;
using Egret.Vision.Motion;

namespace Egret.Decoder.ObjectSearch;

/// <summary>Turns frames of one size into observations: finds motion, picks places, and has them looked at.</summary>
internal sealed class FrameAnalyser
{
    private const long QuietAfterUs = 1_000_000;
    private const long FamiliarLookEveryUs = 900_000;

    // Familiar motion smaller than this, a clock's, is not reported. A tree's is: an animal could be in it.
    private const float LeastFamiliarArea = 0.01f;

    private readonly CameraConfig camera;
    private readonly ObjectFinder finder;
    private readonly MotionDetector motion;
    private readonly BackgroundModel scene;
    private readonly FamiliarMotion familiar;
    private readonly FrameSearch search;
    private long stirredUs;
    private long familiarLookUs;

    /// <param name="aspect">The picture's true width over its height; null for that of its pixels.</param>
    /// <param name="isBehind">Whether the frame in hand has become late.</param>
    public FrameAnalyser(
        CameraConfig camera, ObjectFinder finder, (int Width, int Height) size, float? aspect, Func<bool> isBehind)
    {
        var (frameWidth, frameHeight) = FrameSize = size;
        (this.camera, this.finder) = (camera, finder);
        DetectSize = camera.Detect.SizeFor(frameWidth, frameHeight);
        MotionSettings settings = new(camera.Motion.Threshold, camera.Motion.ContourArea, camera.Motion.LightningThreshold);
        motion = new(settings, frameWidth, frameHeight, MotionMasks.Of(camera, frameWidth, frameHeight));
        scene = new(motion.Thumbnail, motion.Grid);
        familiar = new(motion.Grid);
        search = new(camera, finder, motion, scene, frameWidth * frameHeight, aspect ?? ((float)frameWidth / frameHeight))
        {
            IsBehind = isBehind,
        };
    }

    public (int Width, int Height) FrameSize { get; }

    public (int Width, int Height) DetectSize { get; }

    public bool IsQuiet { get; private set; }

    /// <param name="asleep">Whether the frames before this one were skipped.</param>
    /// <returns>Null if asleep and there is something to wake for. Then nothing is kept of this frame.</returns>
    public async ValueTask<Observation?> AnalyseAsync(Frame frame, bool asleep, CancellationToken ct)
    {
        var timeUs = frame.TimeUs;
        var change = motion.Compare(frame.Y);
        var strange = change.Blobs.Where(blob => !familiar.IsFamiliar(blob, timeUs)).ToList();
        if (asleep && (change.Fresh || strange.Count > 0))
            return null;

        var lookAtAll = asleep || Math.Abs(timeUs - familiarLookUs) >= FamiliarLookEveryUs;
        var blobs = lookAtAll ? change.Blobs : strange;
        var findings = await FindAsync(frame, blobs, strange, change.Fresh, ct);
        var news = search.NewsIn(findings);
        if (!finder.HasNoModel)
            news.ForEach(found => familiar.FoundSomething(found.Box));
        if (asleep && news.Count > 0)
            return null;

        motion.Accept(change with { Blobs = blobs });
        scene.Update(change, timeUs);
        search.Remember(frame, findings);
        foreach (var blob in blobs.Where(blob => finder.HasNoModel || !news.Exists(found => found.Box.Overlaps(blob.Box))))
            familiar.FoundNothing(blob, timeUs);
        familiarLookUs = lookAtAll && blobs.Count > strange.Count ? timeUs : familiarLookUs;
        stirredUs = change.Fresh || strange.Count > 0 ? timeUs : stirredUs;
        IsQuiet = Math.Abs(timeUs - stirredUs) >= QuietAfterUs && !search.IsActive;

        return new()
        {
            Camera = camera.Name,
            TimeUs = timeUs,
            Width = DetectSize.Width,
            Height = DetectSize.Height,
            Asleep = asleep,
            ShakeX = scene.Shake.Play.X,
            ShakeY = scene.Shake.Play.Y,
            Examined = { findings.Examined.Select(region => region.ToBox()) },
            Sightings = { findings.Whole.Select(found => Describe(frame, found)) },
            Motion =
            {
                change.Blobs.Where(blob => strange.Contains(blob) || blob.Box.Area >= LeastFamiliarArea)
                    .Take(64)
                    .Select(blob => blob.Box.ToBox()),
            },
        };
    }

    private async ValueTask<Findings> FindAsync(
        Frame frame,
        IReadOnlyList<Blob> blobs,
        List<Blob> strange,
        bool fresh,
        CancellationToken ct)
    {
        search.Begin(frame, blobs, fresh);
        if (!camera.Detect.Enabled)
            return Findings.None;
        await finder.RefreshAsync(frame.TimeUs, ct);
        return finder.HasNoModel ? MotionAsObjects.From(strange) : await search.FindAsync(frame, blobs, strange, fresh, ct);
    }

    private Sighting Describe(Frame frame, Finding found) => new()
    {
        Label = found.Label,
        Score = found.Score,
        Box = found.Box.ToBox(),
        Novelty = scene.Novelty(found.Box, motion.Threshold),
        Appearance = Appearance.Of(frame, found.Box),
        Carried = found.Carried,
        PoorView = found.PoorView,
        Solid = found.Solid,
    };
}
