using Egret.Config;
using Egret.Contracts;
using Egret.Store.Events;
using Google.Protobuf;
using Severity = Egret.Contracts.Severity;

namespace Egret.Events.Incidents;

/// <summary>An event whose object is in view just now.</summary>
/// <param name="HasAlerted">Whether it has alerted, stood still, and gone nowhere new since. It then starts no alert.</param>
public readonly record struct SeenEvent(Event Event, bool HasAlerted);

/// <summary>
/// Gathers a camera's active objects into one incident at a time. What stands still neither starts nor prolongs one.
/// </summary>
public sealed class IncidentGrouper(IncidentGrouper.State? saved = null)
{
    // A street never falls quiet, and an incident without end could be neither reviewed nor expired.
    private const long LongestUs = 3_600_000_000;
    private const int MaxEvents = 1000;

    // The label of each of the open incident's events, as it now is.
    private readonly Dictionary<string, string> labels = saved?.Labels ?? [];

    private Incident? open = saved?.Open is { } bytes ? Incident.Parser.ParseFrom(bytes) : null;
    private long activeUs = saved?.ActiveUs ?? 0;

    public bool IsOpen => open is not null;

    /// <summary>The event that made the open incident an alert.</summary>
    public string? Raiser { get; private set; } = saved?.Raiser;

    /// <summary>
    /// The report of events whose producer says that they belong together, with one incident if any of them deserves it.
    /// </summary>
    public static EventReport Together(IReadOnlyList<Event> events, string id, long startUs, long? endUs)
    {
        if (events.Where(evt => evt.Severity != Severity.Unspecified).ToList() is not [var first, ..] members)
            return new(events, []);
        var incident = new Incident { Id = id, Camera = first.Camera, Source = first.Source, StartUs = startUs };
        Include(incident, members, []);
        if (endUs is { } end)
            incident.EndUs = end;
        return new(events, [incident]);
    }

    public State Save() => new(open?.ToByteArray(), activeUs, Raiser, labels);

    public IEnumerable<IncidentChange> Observe(IEnumerable<SeenEvent> seen, long timeUs, ReviewConfig review)
    {
        if (open is not null && IsOver(open, timeUs, review) && End() is { } ended)
            yield return ended;
        bool IsLowered(SeenEvent each) => each.HasAlerted && open?.Severity != Severity.Alert;
        var active = seen
            .Where(each => each.Event is { Stationary: false, Severity: not Severity.Unspecified })
            .Where(each => !IsLowered(each) || review.Detections.Enabled)
            .Select(each => IsLowered(each) ? new(each.Event) { Severity = Severity.Detection } : each.Event)
            .ToList();
        if (active.Count == 0)
            yield break;

        // A new object's incident starts with it; one that stirs again, or outlasts an incident, starts another now.
        var startUs = active.Min(evt => evt.StartUs > activeUs || activeUs == 0 ? evt.StartUs : timeUs);
        var now = open?.Clone()
            ?? new()
            {
                Id = EventIds.From(startUs, $"incident/{active[0].Id}/{startUs}"),
                Camera = active[0].Camera,
                Source = EventSource.Tracker,
                StartUs = startUs,
            };
        Include(now, active, labels);
        Raiser ??= active.Find(evt => evt.Severity == Severity.Alert)?.Id;
        // Passing cats do not keep an alert open, or the next visitor would raise none.
        if (active.Exists(evt => evt.Severity == now.Severity))
            activeUs = timeUs;
        if (now.Equals(open))
            yield break;
        var change = new IncidentChange
        {
            Kind = open is null ? ChangeKind.New : ChangeKind.Update,
            Before = open ?? now,
            After = now,
        };
        open = now;
        yield return change;
    }

    public IncidentChange? End()
    {
        if (open is not { } before)
            return null;
        (open, Raiser) = (null, null);
        labels.Clear();
        var after = before.Clone();
        after.EndUs = activeUs;
        return new() { Kind = ChangeKind.End, Before = before, After = after };
    }

    private static void Include(Incident incident, List<Event> events, Dictionary<string, string> labels)
    {
        incident.Severity = (Severity)Math.Max((int)incident.Severity, events.Max(evt => (int)evt.Severity));
        incident.EventIds.AddRange([.. events.Select(evt => evt.Id).Except(incident.EventIds)]);
        events.ForEach(evt => labels[evt.Id] = evt.Label);
        incident.Labels.Clear();
        incident.Labels.AddRange(incident.EventIds.Select(id => labels[id]).Distinct());
        incident.Zones.AddRange([.. events.SelectMany(evt => evt.Zones).Except(incident.Zones)]);
    }

    private bool IsOver(Incident incident, long timeUs, ReviewConfig review)
    {
        var cutoff = incident.Severity == Severity.Alert ? review.Alerts.CutoffTime : review.Detections.CutoffTime;
        // Objects are active frame by frame, so even a cutoff of 0 must bridge a few frames.
        return timeUs - activeUs > Microseconds.FromSeconds(Math.Max(cutoff, 2.5))
            || timeUs - incident.StartUs > LongestUs
            || incident.EventIds.Count >= MaxEvents;
    }

    public sealed record State(byte[]? Open, long ActiveUs, string? Raiser, Dictionary<string, string> Labels);
}
