using Egret.Contracts;
using Egret.Platform.Bus;

namespace Egret.Feed;

public enum Lifetime
{
    /// <summary>Told once.</summary>
    News,

    /// <summary>Holds until the topic's next message, so a newcomer is told it. Empty text ends it.</summary>
    State,

    /// <summary>A state that a broker should keep.</summary>
    Retained,
}

/// <summary>A message on one of Frigate's topics, without the prefix.</summary>
/// <param name="Payload">Text or a number.</param>
public sealed record FeedMessage(string Topic, object Payload, Lifetime Lifetime = Lifetime.News)
{
    /// <summary>For the topic <c>events</c>, what the payload tells of.</summary>
    public EventChange? Change { get; init; }
}

/// <summary>Events whose sub-label someone has changed. The tracker knows nothing of that.</summary>
public static class SubLabelStream
{
    /// <summary>One stream serves all cameras.</summary>
    public const string Camera = "all";

    public static Topic<Event> Topic { get; } = new("sub-labels", Event.Parser);
}
