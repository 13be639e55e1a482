using System.Numerics;
using Egret.Edge.Pictures;
using Egret.Edge.Settings;
using Egret.Vision;
using Egret.Vision.Motion;
using Egret.Vision.Tracking;

namespace Egret.Edge.Outposts;

/// <summary>The objects that were seen in one frame.</summary>
internal sealed record TrackedObjects(DateTime Time, long SteadyUs, IReadOnlyList<Track> Tracks);

/// <summary>
/// Finds and follows objects with the server's motion and tracking. The part of the picture that moves goes to a
/// detector; with none, or while it fails, the motion itself is followed.
/// </summary>
internal sealed class OutpostTracker : ITrackRules, IDisposable
{
    private const long CompareEveryUs = 190_000;
    private const long RetryAfterUs = 10_000_000;
    private const int LeastCropPixels = 256;
    private const int CropQuality = 85;

    private static readonly MotionSettings UsualMotion = new(Threshold: 30, ContourArea: 10, LightningThreshold: 0.8);

    private readonly OutpostSettings settings;
    private readonly Layout layout;
    private readonly MotionDetector motion;
    private readonly BackgroundModel scene;
    private readonly TrackSet tracks = new();
    private readonly (DetectorClient Client, FaultLogger Fault)? detector;
    private PendingDetection? asked;
    private long comparedUs = -CompareEveryUs, failedUs = -RetryAfterUs, framesSinceAsked;

    public OutpostTracker(OutpostSettings settings, Layout layout, TimeSpan patience, Log log)
    {
        (this.settings, this.layout, framesSinceAsked) = (settings, layout, settings.SkipFactor);
        motion = new(UsualMotion, layout.Width, layout.Height, Outside(settings.RoiPercent.Scale(0.01f, 0.01f)));
        scene = new(motion.Thumbnail, motion.Grid);
        detector = settings.Detector is { } remote ? (new(remote, patience), log.About(remote.Place)) : null;
    }

    /// <summary>How often the detector was asked.</summary>
    public long Looks { get; private set; }

    /// <summary>Whether an object was moving when last looked for.</summary>
    public bool IsFollowing => tracks.Tracks.Any(track => track is { Reported: true, IsAtRest: false, Misses: 0 });

    public float Aspect => (float)layout.Width / layout.Height;

    public long PatienceUs => 3_000_000;

    public int LeastHits(string label) => label == Found.MotionLabel ? 4 : 2;

    public double LeastScore(string label) => settings.Detector?.Confidence ?? 0;

    /// <returns>Null unless a frame has been settled, which may be an earlier one.</returns>
    public TrackedObjects? Look(Picture picture)
    {
        framesSinceAsked++;
        // Nothing is compared meanwhile, so that the answer is judged against the frame that it is about.
        if (asked is not null)
            return asked.Answer.IsCompleted ? Conclude(asked, picture.SteadyUs) : null;
        if (picture.SteadyUs - comparedUs < CompareEveryUs)
            return null;

        comparedUs = picture.SteadyUs;
        var change = motion.Compare(picture.Luma(layout.Whole));
        motion.Accept(change);
        scene.Update(change, comparedUs);
        var moving = MotionRegions.Among(change.Blobs);
        if (detector is not { Client: var client } || comparedUs - failedUs < RetryAfterUs)
            return Step(moving.Select(box => new Found(Found.MotionLabel, 1, box)), Rect.Whole, picture.Time.DateTime);

        moving.AddRange(tracks.Tracks.Where(track => !track.IsAtRest).Select(track => track.Box));
        var hasNewcomer = tracks.Tracks.Any(track => track is { Reported: false, IsAtRest: false });
        if (moving.Count > 0 && (hasNewcomer || framesSinceAsked >= settings.SkipFactor))
        {
            var crop = CropAround(moving.Aggregate((one, other) => one.Union(other)));
            asked = new(client.DetectAsync(Jpeg.Encode(picture, crop, CropQuality)), crop, picture.Time.DateTime);
            (framesSinceAsked, Looks) = (0, Looks + 1);
        }

        return null;
    }

    public void Dispose() => detector?.Client.Dispose();

    private static Outline[] Outside(Rect roi) =>
    [
        .. new Rect[] { new(0, 0, 1, roi.Top), new(0, roi.Bottom, 1, 1), new(0, 0, roi.Left, 1), new(roi.Right, 0, 1, 1) }
            .Where(side => side.Area > 0)
            .Select(side => new Outline([
                new(side.Left, side.Top), new(side.Right, side.Top), new(side.Right, side.Bottom), new(side.Left, side.Bottom)])),
    ];

    // Only part of an object may have moved, so there is a margin.
    private Area CropAround(Rect interest)
    {
        var whole = new Vector2(layout.Width, layout.Height);
        var size = Vector2.Min(whole, Vector2.Max((interest.Size * whole * 1.3f) + new Vector2(64), new(LeastCropPixels)));
        var corner = Vector2.Clamp((interest.Centre * whole) - (size / 2), Vector2.Zero, whole - size);
        return new Area((int)corner.X, (int)corner.Y, (int)size.X, (int)size.Y).Even;
    }

    private TrackedObjects? Conclude(PendingDetection pending, long nowUs)
    {
        asked = null;
        try
        {
            var found = pending.Answer.GetAwaiter().GetResult();
            detector?.Fault.Clear();
            var (left, top, width, height) = pending.Crop;
            var region = new Rect(left, top, left + width, top + height).Scale(1f / layout.Width, 1f / layout.Height);
            Rect InPicture(Rect box) => box.Scale(region.Width, region.Height).Move(new(region.Left, region.Top));
            return Step(found.Select(each => each with { Box = InPicture(each.Box) }), region, pending.Time);
        }
        catch (EdgeException error)
        {
            detector?.Fault.Report($"{error.Message} Motion is tracked instead, until it answers.");
            failedUs = nowUs;
            return null;
        }
    }

    private TrackedObjects Step(IEnumerable<Found> found, Rect region, DateTime time)
    {
        var sightings = found.Select(each =>
            new FilteredSighting(
                each.Label, each.Score, Strong: true, each.Box, scene.Novelty(each.Box, motion.Threshold), default, region));
        tracks.Step([.. sightings], [region], comparedUs, this);
        return new(time, comparedUs, [.. tracks.Tracks.Where(track => track.Reported && track.SeenUs == comparedUs)]);
    }

    private sealed record PendingDetection(Task<List<Found>> Answer, Area Crop, DateTime Time);
}
