using Egret.Contracts;
using Egret.Tracker.Events;
using Egret.Tracker.Rules;
using Egret.Vision;
using Egret.Vision.Tracking;

namespace Egret.Tracker.Explaining;

/// <summary>Says, of each sighting in an observation that has just been tracked, how far it got towards an alert.</summary>
internal sealed class Judge(CameraRules rules, IReadOnlyList<Visit> visits, string? alertRaiser, long timeUs)
{
    public Note Explain(Sighting sighting)
    {
        var box = Rect.From(sighting.Box);
        var visit = visits.FirstOrDefault(each =>
            each.Track.SeenUs == timeUs && each.Track.Label == sighting.Label && each.Track.Last.Box == box);
        var ruling = rules.Refusal(sighting.Label, box)
            ?? (visit is null ? Untracked(sighting) : visit.Told is { } told ? Reported(visit, told) : Unreported(visit.Track));
        var note = new Note
        {
            TimeUs = timeUs,
            Label = sighting.Label,
            Score = sighting.Score,
            Box = sighting.Box,
            Verdict = ruling.Verdict,
            Zones = { ruling.Zones },
            EventId = visit?.Told?.Id ?? "",
        };
        if (ruling is { Measured: { } measured, Limit: { } limit })
            (note.Measured, note.Limit) = ((float)measured, (float)limit);
        return note;
    }

    private Ruling Untracked(Sighting sighting) =>
        rules.FilterOf(sighting.Label).MinScore is var least && sighting.Score < (float)least
            ? new(Verdict.LowScore, sighting.Score, least)
            : new(Verdict.Scenery);

    private Ruling Unreported(Track track)
    {
        if (track is { HasMoved: false, Last.IsScenery: true })
            return new(Verdict.Scenery);
        if (track.MedianScore < rules.LeastScore(track.Label))
            return new(Verdict.BelowThreshold, track.MedianScore, rules.LeastScore(track.Label));
        return track.Hits < rules.LeastHits(track.Label)
            ? new(Verdict.TooBrief, track.Hits, rules.LeastHits(track.Label))
            : new(Verdict.NeverMoved);
    }

    private Ruling Reported(Visit visit, Event told)
    {
        if (told.Severity == Severity.Alert)
            return new(told.Stationary ? Verdict.Stationary : told.Id == alertRaiser ? Verdict.Alert : Verdict.JoinedAlert);
        var alerts = rules.Camera.Review.Alerts;
        if (!alerts.Enabled)
            return new(Verdict.AlertsOff);
        if (!alerts.Labels.Contains(told.Label))
            return new(Verdict.NotAnAlertLabel);
        return alerts.RequiredZones.Select(name => InZone(visit, name)).OfType<Ruling>().MaxBy(ruling => ruling.Verdict)
            ?? new(Verdict.OutsideRequiredZones) { Zones = alerts.RequiredZones };
    }

    /// <summary>Why it has not entered a zone in which it stands. Null if it stands elsewhere.</summary>
    private Ruling? InZone(Visit visit, string name)
    {
        if (!rules.Camera.Zones.TryGetValue(name, out var zone) || !rules.Covers(zone, visit.Track.Last.Box))
            return null;
        var stay = visit.StayIn(name);
        var ruling = CameraRules.Concerns(zone, visit.Track.Label) switch
        {
            false => new(Verdict.ZoneObjects),
            _ when !rules.IsInside(zone, visit.Track) => new(Verdict.ZoneFilter),
            _ when stay.SinceUs is { } since =>
                new(Verdict.ZoneLoitering, Microseconds.ToSeconds(timeUs - since), zone.LoiteringTime),
            _ => new Ruling(Verdict.ZoneInertia, stay.Contrary, zone.Inertia),
        };
        return ruling with { Zones = [name] };
    }
}
