namespace Egret.Vision.Tracking;

/// <summary>One camera's tracks: who is who, who is real, and who has gone.</summary>
public sealed class TrackSet(TrackSet.State? saved = null)
{
    private const int MaxTracks = 200;
    private const float StrongLimit = 24, WeakLimit = 16;
    private const long UnreportedPatienceUs = 900_000;
    private const long WakeUs = 2_000_000;

    // A detector loses a parked car now and then, so one look is not enough, unless no other follows.
    private const int MissesToLoseAtRest = 4;
    private const long LooksOverAfterUs = 30_000_000;

    private readonly List<Track> tracks = [.. saved?.Tracks.Select(track => new Track(track)) ?? []];
    private readonly StaticObjects staticObjects = new(saved?.Fixtures ?? []);
    private readonly Queue<(long TimeUs, Rect Box)> wake = new(saved?.Wake ?? []);

    public IReadOnlyList<Track> Tracks => tracks;

    /// <param name="refused">Where there are named things that a filter keeps out.</param>
    public void Step(
        IReadOnlyList<FilteredSighting> sightings,
        IReadOnlyList<Rect> examined,
        long timeUs,
        ITrackRules rules,
        IReadOnlyList<Rect>? refused = null)
    {
        tracks.ForEach(track => track.Predict(timeUs));
        staticObjects.Update(sightings, examined, timeUs);
        // Or a passer-by's track would stick to the sign.
        var free = sightings.Where(seen => !(seen.IsScenery && staticObjects.Explains(seen))).ToList();
        var unmatched = tracks.ToList();

        void Match(Func<Track, bool> whichTracks, Func<FilteredSighting, bool> whichSightings, float limit)
        {
            foreach (
                var (track, seen) in Assignment.Cheapest(
                    [.. unmatched.Where(whichTracks)],
                    [.. free.Where(whichSightings)],
                    // Someone in front of a parked car makes it look new, but it is no part of their track.
                    (Track track, FilteredSighting seen) =>
                        !track.Reported && staticObjects.Explains(seen) ? float.MaxValue : track.CostOf(seen, rules.Aspect),
                    limit))
            {
                track.Hit(
                    seen,
                    timeUs,
                    crowded: sightings.Any(other =>
                        !ReferenceEquals(other, seen) && other.Strong && seen.Box.ShareIn(other.Box) > 0.2),
                    rules);
                unmatched.Remove(track);
                free.Remove(seen);
            }
        }

        Match(track => track.Reported, seen => seen.Strong, StrongLimit);
        Match(track => !track.Reported, seen => seen.Strong, StrongLimit);
        Match(track => track.Reported || track.Misses == 0, seen => !seen.Strong, WeakLimit);
        // The model misses what is fast or strange, and then a moving body is all that there is to follow.
        Match(track => !track.IsAtRest, seen => seen.Solid, StrongLimit);

        foreach (var track in unmatched)
        {
            var wasExamined = examined.Any(region => track.Box.Intersect(Rect.Whole).ShareIn(region) > 0.9);
            if (!wasExamined)
                track.LeftAlone();
            // A moving thing that no crop holds has moved out of sight.
            if (wasExamined || !track.IsAtRest)
                track.Miss(timeUs);
        }

        tracks.RemoveAll(track => Retire(track, timeUs, rules));
        foreach (var seen in free.Where(seen => !staticObjects.Explains(seen)))
            Begin(seen, timeUs, rules);
        foreach (var track in tracks)
        {
            track.WasNamed = track.WasNamed || (!track.Reported && IsAccountedFor(track, refused ?? [], rules));
            if (track.SeenUs == timeUs)
                track.ReportedAs = TrackLabeler.Choose(track, rules);
        }

        foreach (var track in tracks.Where(track => track.MovedUs == timeUs && track.HasMoved))
            wake.Enqueue((timeUs, track.Box));
        while (wake.TryPeek(out var oldest) && Math.Abs(timeUs - oldest.TimeUs) > WakeUs)
            wake.Dequeue();
    }

    /// <summary>Ends every track. What stood still is remembered, so that it is no news when the camera is back.</summary>
    public void Clear()
    {
        foreach (var track in tracks.Where(track => track.IsAtRest && track.Misses == 0))
            staticObjects.Add(track.Label, track.Last.Box);
        tracks.Clear();
    }

    /// <summary>After a long absence, only a visitor that was at rest can be recognised, by its place.</summary>
    public void KeepResting() => tracks.RemoveAll(track => !(track.Reported && track.IsAtRest));

    public State Save() => new([.. tracks.Select(track => track.Save())], [.. staticObjects.All], [.. wake]);

    // What a setting keeps out, a rider, or a second box on one body, is not another thing that nobody can name.
    private bool IsAccountedFor(Track track, IReadOnlyList<Rect> refused, ITrackRules rules) =>
        TrackLabeler.IsRuledOut(track, rules)
        || refused.Any(box => box.Iou(track.Box) > 0.3)
        || (track.Journey.IsPassage
            && tracks.Exists(other => other is { Reported: true, IsAtRest: false } && other.Box.Iou(track.Box) > 0.4));

    private void Begin(FilteredSighting seen, long timeUs, ITrackRules rules)
    {
        if ((seen.Strong || seen.Solid) && tracks.Count < MaxTracks)
            tracks.Add(new(seen, timeUs, rules) { MayBeUncovered = wake.Any(passed => seen.Box.ShareIn(passed.Box) > 0.3) });
    }

    private bool Retire(Track track, long timeUs, ITrackRules rules)
    {
        if (!track.Reported)
        {
            var scenery = track is { NovelHits: 0, HasMoved: false } || track is { IsAtRest: true, Last.IsScenery: true };
            if (scenery)
                staticObjects.Add(track.Label, track.Last.Box);
            return scenery || (track.Misses > 0 && timeUs - track.FirstMissUs > UnreportedPatienceUs);
        }

        if (track.Misses == 0)
            return false;
        var waitedUs = timeUs - track.FirstMissUs;
        // Who has walked out of the picture must not be taken for the next to walk in.
        if (!track.IsAtRest)
        {
            var patienceUs = track.Box.ShareIn(Rect.Whole) < 0.3 ? 400_000
                : track.Last.Box.IsAtEdge && track is { Journey.IsPassage: true, Label: not LabelFamilies.Person } ? 1_500_000
                : long.MaxValue;
            return waitedUs >= Math.Min(rules.PatienceUs, patienceUs);
        }

        if ((track.Misses < MissesToLoseAtRest && waitedUs < LooksOverAfterUs) || waitedUs < rules.PatienceUs)
            return false;
        if (track.Last.IsScenery)
            staticObjects.Add(track.Label, track.Last.Box);
        return true;
    }

    public sealed record State(Track.State[] Tracks, StaticObjects.StaticObject[] Fixtures, (long TimeUs, Rect Box)[] Wake);
}
