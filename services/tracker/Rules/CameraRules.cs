using Egret.Config;
using Egret.Contracts;
using Egret.Store.Events;
using Egret.Vision;
using Egret.Vision.Tracking;
using Severity = Egret.Contracts.Severity;

namespace Egret.Tracker.Rules;

/// <summary>A camera's config, applied to a detect size.</summary>
internal sealed class CameraRules(CameraConfig camera, int width, int height) : ITrackRules
{
    private static readonly ObjectFilter Usual = new();

    private readonly Dictionary<Polygon, Outline> outlines = [];

    public CameraConfig Camera => camera;

    public (int Width, int Height) Size => (width, height);

    public float Aspect => (float)width / height;

    public long PatienceUs => FramesToUs(camera.Detect.MaxDisappeared, orSeconds: 5);

    public long StationaryAfterUs => FramesToUs(camera.Detect.Stationary.Threshold, orSeconds: 10);

    public static bool Concerns(ZoneConfig zone, string label) => zone.Objects.Count == 0 || zone.Objects.Contains(label);

    public ObjectFilter FilterOf(string label) => camera.Objects.Filters.GetValueOrDefault(label, Usual);

    // Motion has no score to vouch for it.
    public int LeastHits(string label) => camera.Detect.MinInitialized ?? (label == Found.MotionLabel ? 4 : 2);

    public double LeastScore(string label) => FilterOf(label).Threshold;

    public double? LeastScoreInPassing(string label) => FilterOf(label).ScoreInPassing();

    public bool Wants(string label) => label == Found.MotionLabel
        || (label == Found.UnknownLabel && camera.Objects.Unknown)
        || camera.Objects.Track.Contains(label);

    /// <summary>Things of other labels are tracked too, though never reported: the model may yet change its mind.</summary>
    public (List<FilteredSighting> Admitted, List<Rect> Refused) Admit(Observation observation)
    {
        var passing = observation.Sightings.Where(sighting => sighting.Box is not null && Rect.From(sighting.Box).Area > 0)
            .Select(sighting => SeenOf(sighting, observation))
            .ToLookup(seen => Refusal(seen.Label, seen.Box) is null);
        return ([.. passing[true]], [.. passing[false].Where(seen => seen.Strong).Select(seen => seen.Box)]);
    }

    public bool IsInside(ZoneConfig zone, Track track) =>
        Concerns(zone, track.Label)
        && Covers(zone, track.Last.Box)
        && (!zone.Filters.TryGetValue(track.Label, out var filter)
            || (Misshapen(filter, track.Last.Box) is null && track.MedianScore >= filter.Threshold));

    public Severity SeverityOf(string label, IReadOnlyCollection<string> entered) => Severities.Of(camera.Review, label, entered);

    public bool KeepsSnapshot(IReadOnlyCollection<string> entered) =>
        camera.Snapshots.Enabled && Meets(camera.Snapshots.RequiredZones, entered);

    /// <summary>The filter or mask that keeps a sighting from being tracked, if any.</summary>
    public RuleResult? Refusal(string label, Rect box)
    {
        var filter = FilterOf(label);
        bool Hides(Polygon mask) => OutlineOf(mask).Contains(box.BottomCentre);
        bool Holds(string name) => camera.Zones.TryGetValue(name, out var zone) && Covers(zone, box);
        if (Misshapen(filter, box) is { } misshapen)
            return misshapen;
        if (camera.Objects.Mask.Any(Hides))
            return new(Verdict.Masked);
        if (filter.Mask.Any(Hides))
            return new(Verdict.MaskedForLabel);
        return filter.Zones.Count == 0 || filter.Zones.Any(Holds)
            ? null
            : new(Verdict.OutsideFilterZones) { Zones = filter.Zones };
    }

    public bool Covers(ZoneConfig zone, Rect box) => zone.Trigger == ZoneTrigger.Overlap
        ? OutlineOf(zone.Coordinates).Overlaps(box)
        : OutlineOf(zone.Coordinates).Contains(box.BottomCentre);

    private static bool Meets(IReadOnlyList<string> required, IReadOnlyCollection<string> entered) =>
        required.Count == 0 || required.Any(entered.Contains);

    private FilteredSighting SeenOf(Sighting sighting, Observation observation)
    {
        var box = Rect.From(sighting.Box);
        return new(
            sighting.Label,
            sighting.Score,
            Strong: sighting.Score >= (float)FilterOf(sighting.Label).MinScore && sighting.Label != Found.UnknownLabel,
            box,
            sighting.Novelty,
            sighting.Appearance.Memory,
            observation.Examined.Select(Rect.From).Where(box.Overlaps).DefaultIfEmpty(Rect.Whole).MaxBy(box.ShareIn),
            new(observation.ShakeX, observation.ShakeY))
        {
            Carried = sighting.Carried,
            PoorView = sighting.PoorView,
            Solid = sighting.Solid,
        };
    }

    private RuleResult? Misshapen(ObjectFilter filter, Rect box)
    {
        // A limit below 1 is a share of the picture, and any other is in pixels.
        double AreaLike(double? limit) => limit < 1 ? box.Area : (double)box.Area * width * height;
        var ratio = box.Width / box.Height * Aspect;
        if (AreaLike(filter.MinArea) < filter.MinArea)
            return new(Verdict.TooSmall, AreaLike(filter.MinArea), filter.MinArea);
        if (AreaLike(filter.MaxArea) > filter.MaxArea)
            return new(Verdict.TooLarge, AreaLike(filter.MaxArea), filter.MaxArea);
        if (ratio < filter.MinRatio)
            return new(Verdict.TooNarrow, ratio, filter.MinRatio);
        return ratio > filter.MaxRatio ? new(Verdict.TooWide, ratio, filter.MaxRatio) : null;
    }

    private Outline OutlineOf(Polygon polygon) =>
        outlines.TryGetValue(polygon, out var outline) ? outline : outlines[polygon] = new(polygon.ToFractions(width, height));

    private long FramesToUs(int? frames, double orSeconds) => Microseconds.FromSeconds(frames / camera.Detect.Fps ?? orSeconds);
}
