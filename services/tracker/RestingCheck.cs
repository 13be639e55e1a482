using Egret.Contracts;
using Egret.Platform.Rpc;
using Egret.Vision;
using Egret.Vision.Tracking;

namespace Egret.Tracker;

/// <summary>
/// Asks for looks at the things that were at rest before a restart. The decoder has forgotten them, and its one look at
/// the whole picture does not find a small one. It learns of each again once that moves.
/// </summary>
internal sealed class RestingCheck(DecoderService.DecoderServiceClient decoder, CameraTracker tracker)
{
    private const long RetryEveryUs = Microseconds.PerSecond;

    // Longer than the decoder leaves a thing that it knows of.
    private const long CheckAfterUs = 90 * Microseconds.PerSecond;
    private const float NearPlaceIou = 0.3f;
    private const float SameThingIou = 0.5f;

    private readonly List<Track> resting = [.. tracker.Open.Select(each => each.Track).Where(track => track.IsAtRest)];
    private long askedUs;

    public bool AwaitsFirstLook => tracker.IsResuming && resting.Count > 0;

    /// <summary>The observation, with what a look finds at the places that are due for one.</summary>
    public async ValueTask<Observation> AddLooksAsync(Observation seen, CancellationToken ct)
    {
        resting.RemoveAll(track => !track.IsAtRest || !tracker.Open.Any(each => each.Track == track));
        if (resting.Count == 0 || seen.Interrupted || Math.Abs(seen.TimeUs - askedUs) < RetryEveryUs)
            return seen;
        List<Rect> places =
        [
            .. resting.Where(track => tracker.IsResuming || track.Misses > 0 || seen.TimeUs - track.SeenUs > CheckAfterUs)
                .Select(track => track.Box.Intersect(Rect.Whole)),
        ];
        if (places.Count == 0)
            return seen;
        askedUs = seen.TimeUs;
        var request = new LookRequest { Camera = seen.Camera, TimeUs = seen.TimeUs };
        request.Places.AddRange(places.Select(place => place.ToBox()));
        try
        {
            var look = await BriefCall.OrNullAsync(options => decoder.LookAsync(request, options), ct);
            return look is { Examined.Count: > 0 } ? Merge(seen, look, places) : seen;
        }
        catch (Exception) when (ct.IsCancellationRequested)
        {
            // What is in hand at a stop is finished without it.
            return seen;
        }
    }

    // Only what is at the places is taken, since a look knows nothing of what is new in the scene.
    private static Observation Merge(Observation seen, Observation look, List<Rect> places)
    {
        var merged = new Observation(seen) { Examined = { places.Select(place => place.ToBox()) } };
        foreach (var found in look.Sightings)
        {
            var box = Rect.From(found.Box);
            if (!places.Exists(place => place.Iou(box) >= NearPlaceIou))
                continue;
            if (merged.Sightings.FirstOrDefault(own => Rect.From(own.Box).Iou(box) >= SameThingIou) is not { } same)
                merged.Sightings.Add(found);
            else if (found.Score > same.Score)
                (same.Label, same.Score, same.Box, same.Appearance) = (found.Label, found.Score, found.Box, found.Appearance);
        }

        return merged;
    }
}
