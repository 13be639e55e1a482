using Egret.Contracts;

namespace Egret.Store.Events;

/// <summary>An event, and what people have added to it.</summary>
/// <param name="Keep">Whether retention must leave it, its pictures and its footage alone.</param>
public sealed record StoredEvent(Event Event, bool Keep = false);

/// <summary>What events and incidents are both filtered by. An empty list or a null matches everything.</summary>
public abstract record TimelineQuery
{
    public IReadOnlyList<string> Cameras { get; init; } = [];

    public IReadOnlyList<string> Labels { get; init; } = [];

    public IReadOnlyList<string> Zones { get; init; } = [];

    /// <summary>Exclusive, so that the last start of one page is the bound of the next.</summary>
    public long? StartedAfterUs { get; init; }

    /// <summary>Exclusive.</summary>
    public long? StartedBeforeUs { get; init; }

    /// <summary>Matches what is open, or ended at or after this. With <see cref="StartedBeforeUs"/>, finds overlaps.</summary>
    public long? LastedUntilUs { get; init; }

    public bool? Open { get; init; }

    public bool OldestFirst { get; init; }

    public int Limit { get; init; } = int.MaxValue;

    /// <summary>How many matches are passed over.</summary>
    public int Offset { get; init; }

    public IReadOnlyList<string> Ids { get; init; } = [];
}

public sealed record EventQuery : TimelineQuery
{
    public const string None = "None";

    public bool? HasClip { get; init; }

    public bool? HasSnapshot { get; init; }

    public bool? Keep { get; init; }

    public double? MinScore { get; init; }

    public double? MaxScore { get; init; }

    /// <summary><see cref="None"/> stands for the events that have none, here and among the zones.</summary>
    public IReadOnlyList<string> SubLabels { get; init; } = [];

    /// <summary>Bounds on the length, which only an event that has ended can meet.</summary>
    public long? MinLengthUs { get; init; }

    public long? MaxLengthUs { get; init; }

    /// <summary>Sorts by the top score, in the direction that <see cref="TimelineQuery.OldestFirst"/> gives to times.</summary>
    public bool ByScore { get; init; }
}

public sealed record IncidentQuery : TimelineQuery
{
    public Severity? Severity { get; init; }

    public bool? Reviewed { get; init; }
}
