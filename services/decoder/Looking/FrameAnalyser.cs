using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Video;
using Egret.Vision;
using Egret.Vision.Motion;

namespace Egret.Decoder.Looking;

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
    private readonly SettledScene scene;
    private readonly FamiliarMotion familiar;
    private readonly Attention attention;
    private long stirredUs;
    private long familiarLookUs;
    private bool surveyed;

    public FrameAnalyser(CameraConfig camera, ObjectFinder finder, int frameWidth, int frameHeight)
    {
        (this.camera, this.finder) = (camera, finder);
        FrameSize = (frameWidth, frameHeight);
        DetectSize = camera.Detect.SizeFor(frameWidth, frameHeight);
        var masks = camera.Motion.Mask.Select(mask => new Outline(mask.ToFractions(DetectSize.Width, DetectSize.Height)));
        MotionSettings settings = new(camera.Motion.Threshold, camera.Motion.ContourArea, camera.Motion.LightningThreshold);
        motion = new(settings, frameWidth, frameHeight, [.. masks]);
        scene = new(motion.Thumbnail, motion.Grid);
        familiar = new(motion.Grid);
        attention = new(
            Microseconds.FromSeconds(camera.Detect.Stationary.Interval / camera.Detect.Fps ?? 60),
            (float)camera.Objects.Filters.Values.Select(filter => filter.MinScore).Append(0.35).Min(),
            (float)camera.Objects.Filters.Values.Select(filter => filter.Threshold).Append(new ObjectFilter().Threshold).Max());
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
        var news = findings.Whole.Concat(findings.Cut).Where(attention.IsNews).ToList();
        if (!finder.HasNoModel)
            news.ForEach(found => familiar.FoundSomething(found.Box));
        if (asleep && news.Count > 0)
            return null;

        motion.Accept(change with { Blobs = blobs });
        scene.Update(change, timeUs);
        attention.Remember(findings, timeUs);
        foreach (var blob in blobs.Where(blob => finder.HasNoModel || !news.Exists(found => found.Box.Overlaps(blob.Box))))
            familiar.FoundNothing(blob, timeUs);
        familiarLookUs = lookAtAll && blobs.Count > strange.Count ? timeUs : familiarLookUs;
        stirredUs = change.Fresh || strange.Count > 0 ? timeUs : stirredUs;
        IsQuiet = Math.Abs(timeUs - stirredUs) >= QuietAfterUs && !attention.IsLively(timeUs);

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
        if (!camera.Detect.Enabled)
            return Findings.None;
        await finder.RefreshAsync(frame.TimeUs, ct);
        if (finder.HasNoModel)
            return MotionAsObjects.From(strange);

        var interests = attention.Choose(blobs.Select(blob => blob.Box), frame.TimeUs);
        // One look at everything shows the tracker what is part of the scene, and finds who came as the light changed,
        // or while the detector failed.
        if (fresh || !surveyed || finder.Failure is not null)
            interests.Add(new(Rect.Whole, new(0, 0, 0.05f, 0.1f)));
        surveyed = finder.IsReady;
        return await finder.FindAsync(frame, interests, ct);
    }

    private Sighting Describe(Frame frame, Found found) => new()
    {
        Label = found.Label,
        Score = found.Score,
        Box = found.Box.ToBox(),
        Novelty = scene.Novelty(found.Box, motion.Threshold),
        Appearance = Appearance.Of(frame, found.Box),
    };
}
