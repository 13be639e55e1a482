using Egret.Config;
using Egret.Contracts;
using Egret.Store.Events;
using Google.Protobuf;
using Severity = Egret.Contracts.Severity;

namespace Egret.Tracker.Events;

/// <summary>
/// Gathers a camera's active objects into one incident at a time. What stands still neither starts nor prolongs one.
/// </summary>
internal sealed class IncidentKeeper(IncidentKeeper.State? saved = null)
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

    public State Save() => new(open?.ToByteArray(), activeUs, Raiser, labels);

    public IEnumerable<IncidentChange> Observe(IEnumerable<Visit> visits, long timeUs, ReviewConfig review)
    {
        if (open is not null && IsOver(open, timeUs, review) && End() is { } ended)
            yield return ended;
        var moving = visits
            .Where(visit => visit is { Told: { Stationary: false, Severity: not Severity.Unspecified }, Track.Misses: 0 })
            .Where(visit => !visit.IsOldNews || review.Detections.Enabled || open?.Severity == Severity.Alert)
            .ToList();
        if (moving.Count == 0)
            yield break;
        var active = moving.ConvertAll(visit => visit.IsOldNews && open?.Severity != Severity.Alert
            ? new Event(visit.Told) { Severity = Severity.Detection }
            : visit.Told!);

        // A new object's incident starts with it; one that stirs again, or outlasts an incident, starts another now.
        var startUs = active.Min(visit => visit.StartUs > activeUs || activeUs == 0 ? visit.StartUs : timeUs);
        var now = open?.Clone()
            ?? new()
            {
                Id = EventIds.From(startUs, $"incident/{active[0].Id}/{startUs}"),
                Camera = active[0].Camera,
                StartUs = startUs,
            };
        now.Severity = (Severity)Math.Max((int)now.Severity, active.Max(visit => (int)visit.Severity));
        Raiser ??= active.Find(visit => visit.Severity == Severity.Alert)?.Id;
        now.EventIds.AddRange([.. active.Select(visit => visit.Id).Except(now.EventIds)]);
        active.ForEach(visit => labels[visit.Id] = visit.Label);
        now.Labels.Clear();
        now.Labels.AddRange(now.EventIds.Select(id => labels[id]).Distinct());
        now.Zones.AddRange([.. active.SelectMany(visit => visit.Zones).Except(now.Zones)]);
        // Passing cats do not keep an alert open, or the next visitor would raise none.
        if (active.Exists(visit => visit.Severity == now.Severity))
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

    private bool IsOver(Incident incident, long timeUs, ReviewConfig review)
    {
        var cutoff = incident.Severity == Severity.Alert ? review.Alerts.CutoffTime : review.Detections.CutoffTime;
        // Objects are active frame by frame, so even a cutoff of 0 must bridge a few frames.
        return timeUs - activeUs > Microseconds.FromSeconds(Math.Max(cutoff, 2.5))
            || timeUs - incident.StartUs > LongestUs
            || incident.EventIds.Count >= MaxEvents;
    }

    internal sealed record State(byte[]? Open, long ActiveUs, string? Raiser, Dictionary<string, string> Labels);
}
