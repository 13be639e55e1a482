using Egret.Contracts;
using Egret.Tracker.Rules;
using Egret.Vision;
using Egret.Vision.Tracking;

namespace Egret.Tracker.Explaining;

/// <summary>Says, of each sighting in an observation that has just been tracked, how far it got towards an alert.</summary>
internal sealed class SightingExplainer(CameraRules rules, IReadOnlyList<TrackedEvent> events, string? alertRaiser, long timeUs)
{
    /// <returns>Null for what is no more than motion, or a weak guess at something that nobody asked for.</returns>
    public Note? Explain(Sighting sighting)
    {
        var box = Rect.From(sighting.Box);
        var tracked = events.FirstOrDefault(each => each.Track.SeenUs == timeUs && each.Track.Last.Box == box);
        var label = tracked?.Told?.Label ?? (tracked is null ? null : TrackLabeler.Candidate(tracked.Track, rules))
            ?? sighting.Label;
        var isUnwanted = tracked?.Told is null && !rules.Wants(label);
        var isWeak = sighting.Score < (float)rules.FilterOf(label).MinScore;
        if (tracked?.Told is null && (label == Found.UnknownLabel || (isUnwanted && isWeak)))
            return null;
        var result = isUnwanted ? new(Verdict.NotTracked) : rules.Refusal(sighting.Label, box) ?? tracked switch
        {
            null => Untracked(sighting),
            { Told: { } told } => Reported(tracked, told),
            _ => Unreported(tracked.Track, label),
        };
        var note = new Note
        {
            TimeUs = timeUs,
            Label = label,
            Score = sighting.Score,
            Box = sighting.Box,
            Verdict = result.Verdict,
            Zones = { result.Zones },
            EventId = tracked?.Told?.Id ?? "",
        };
        if (result is { Measured: { } measured, Limit: { } limit })
            (note.Measured, note.Limit) = ((float)measured, (float)limit);
        return note;
    }

    private RuleResult Untracked(Sighting sighting) =>
        rules.FilterOf(sighting.Label).MinScore is var least && sighting.Score < (float)least
            ? new(Verdict.LowScore, sighting.Score, least)
            : new(Verdict.Scenery);

    private RuleResult Unreported(Track track, string label)
    {
        var (count, median, _) = track.Votes.ScoresOf(label);
        if (track is { HasMoved: false, Last.IsScenery: true })
            return new(Verdict.Scenery);
        if (median < rules.LeastScore(label))
            return new(Verdict.BelowThreshold, median, rules.LeastScore(label));
        var sightings = count < 2 ? count : track.Hits;
        return sightings < rules.LeastHits(label)
            ? new(Verdict.TooBrief, sightings, rules.LeastHits(label))
            : new(Verdict.NeverMoved);
    }

    private RuleResult Reported(TrackedEvent tracked, Event told)
    {
        if (told.Severity == Severity.Alert && (told.Stationary || (tracked.HasAlerted && alertRaiser is null)))
            return new(Verdict.Stationary);
        if (told.Severity == Severity.Alert)
            return new(told.Id == alertRaiser ? Verdict.Alert : Verdict.JoinedAlert);
        var alerts = rules.Camera.Review.Alerts;
        if (!alerts.Enabled)
            return new(Verdict.AlertsOff);
        if (!alerts.Labels.Contains(told.Label))
            return new(Verdict.NotAnAlertLabel);
        return alerts.RequiredZones.Select(name => InZone(tracked, name)).OfType<RuleResult>().MaxBy(result => result.Verdict)
            ?? new(Verdict.OutsideRequiredZones) { Zones = alerts.RequiredZones };
    }

    /// <summary>Why it has not entered a zone in which it stands. Null if it stands elsewhere.</summary>
    private RuleResult? InZone(TrackedEvent tracked, string name)
    {
        if (!rules.Camera.Zones.TryGetValue(name, out var zone) || !rules.Covers(zone, tracked.Track.Last.Box))
            return null;
        var stay = tracked.StayIn(name);
        var result = CameraRules.Concerns(zone, tracked.Track.Label) switch
        {
            false => new(Verdict.ZoneObjects),
            _ when !rules.IsInside(zone, tracked.Track) => new(Verdict.ZoneFilter),
            _ when stay.SinceUs is { } since =>
                new(Verdict.ZoneLoitering, Microseconds.ToSeconds(timeUs - since), zone.LoiteringTime),
            _ => new RuleResult(Verdict.ZoneInertia, stay.Contrary, zone.Inertia),
        };
        return result with { Zones = [name] };
    }
}
