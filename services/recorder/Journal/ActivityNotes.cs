using Egret.Contracts;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Journal;

/// <summary>Boils one camera's facts down to minutes of activity, in memory, until they are saved.</summary>
internal sealed class ActivityNotes
{
    // A sleeping camera is looked at once a keyframe. Between looks further apart than this, nothing is known.
    private const long LongestLookUs = 12 * Us.Second;

    // Bounds memory while the disk refuses. What is dropped counts as never analysed, which keeps it longer.
    private const int MostMinutes = 24 * 60;
    private const int MostOpen = 1000;

    private readonly Lock gate = new();
    private readonly Dictionary<long, ActivityMinute> unsaved = [];
    private readonly HashSet<string> movingObjects = [];
    private Incident? openIncident;
    private long? lastLookUs;

    /// <summary>From here on, the journal may yet change: an open detection can still become an alert.</summary>
    public long UnsettledFromUs
    {
        get
        {
            lock (gate)
                return unsaved.Keys.Append(openIncident?.StartUs ?? long.MaxValue).Min();
        }
    }

    public void Note(Observation seen)
    {
        lock (gate)
        {
            var fromUs = seen.TimeUs - lastLookUs is >= 0 and <= LongestLookUs ? lastLookUs!.Value : seen.TimeUs;
            lastLookUs = seen.Interrupted ? null : seen.TimeUs;
            if (seen.Interrupted)
                return;
            foreach (var (minute, seconds) in Activity.Cover(fromUs, seen.TimeUs + 1))
            {
                Add(new(minute, seconds, seen.Motion.Count > 0 ? seconds : 0, movingObjects.Count > 0 ? seconds : 0));

                // An incident's end may never be heard of, so it is noted as it goes on.
                if (openIncident is not null)
                    Add(Of(openIncident, minute, seconds));
            }
        }
    }

    public void Note(EventChange change)
    {
        var evt = change.After;
        // A name or a picture says nothing of movement, and can be heard of after the event's end.
        if (change is { Kind: ChangeKind.Update, Before: { } before }
            && (before.Latest, before.Stationary).Equals((evt.Latest, evt.Stationary)))
        {
            return;
        }

        lock (gate)
        {
            if (evt.HasEndUs || evt.Stationary)
                movingObjects.Remove(evt.Id);
            else if (movingObjects.Count < MostOpen)
                movingObjects.Add(evt.Id);

            // An object is reported some time after it was first seen.
            if (change.Kind == ChangeKind.New)
                Add(evt.StartUs, evt.Latest?.TimeUs, (minute, seconds) => new(minute, Objects: seconds));
        }
    }

    public void Note(IncidentChange change)
    {
        var incident = change.After;
        lock (gate)
        {
            var known = openIncident?.Id == incident.Id && openIncident.Severity == incident.Severity;

            // A camera has one incident at a time, so a new one also ends one whose end was never heard of.
            if (!incident.HasEndUs)
                openIncident = incident;
            else if (openIncident?.Id == incident.Id)
                openIncident = null;
            if (incident.HasEndUs || !known)
            {
                Add(
                    incident.StartUs,
                    incident.HasEndUs ? incident.EndUs : lastLookUs,
                    (at, seconds) => Of(incident, at, seconds));
            }
        }
    }

    /// <summary>Hands each changed minute to <paramref name="save"/>, and keeps those that it refuses.</summary>
    public void Save(Func<ActivityMinute, bool> save)
    {
        List<ActivityMinute> minutes;
        lock (gate)
            minutes = [.. unsaved.Values];
        foreach (var minute in minutes.Where(save))
        {
            lock (gate)
            {
                if (unsaved.GetValueOrDefault(minute.StartUs) == minute)
                    unsaved.Remove(minute.StartUs);
            }
        }
    }

    private static ActivityMinute Of(Incident incident, long minute, long seconds) =>
        incident.Severity == Severity.Detection ? new(minute, Detection: seconds) : new(minute, Alert: seconds);

    private void Add(long startUs, long? endUs, Func<long, long, ActivityMinute> note)
    {
        foreach (var (minute, seconds) in Activity.Cover(startUs, Math.Max(startUs, endUs ?? 0) + 1).Take(MostMinutes))
            Add(note(minute, seconds));
    }

    private void Add(ActivityMinute minute)
    {
        if (unsaved.TryGetValue(minute.StartUs, out var known))
            unsaved[minute.StartUs] = known.With(minute);
        else if (unsaved.Count < MostMinutes)
            unsaved[minute.StartUs] = minute;
    }
}
