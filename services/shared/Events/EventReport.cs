using Egret.Contracts;
using Egret.Events.Jobs;

namespace Egret.Events;

/// <summary>
/// Events and incidents as their producer now sees them. Of an event's pictures it only says what it wishes for:
/// <c>Best</c> is the moment to show, and <c>HasSnapshot</c> whether the whole frame is to be kept.
/// </summary>
public sealed record EventReport(IReadOnlyList<Event> Events, IReadOnlyList<Incident> Incidents)
{
    public IReadOnlyList<EventJob> Jobs { get; init; } = [];

    public Checkpoint? Checkpoint { get; init; }

    /// <summary>A W3C traceparent; empty unless traces are exported.</summary>
    public string TraceParent { get; init; } = "";
}

public sealed record Changes(IReadOnlyList<EventChange> Events, IReadOnlyList<IncidentChange> Incidents)
{
    public static Changes None { get; } = new([], []);

    public bool IsEmpty => Events.Count + Incidents.Count == 0;

    public EventReport ToReport() => new([.. Events.Select(each => each.After)], [.. Incidents.Select(each => each.After)]);
}
