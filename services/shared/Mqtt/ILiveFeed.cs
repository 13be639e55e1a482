namespace Egret.Mqtt;

/// <summary>Frigate's topics as they happen, for MQTT and for websockets. The host runs the feed beside each that asks.</summary>
public interface ILiveFeed
{
    /// <summary>Tells the states as they are, and then everything as it happens, until cancelled.</summary>
    /// <param name="tell">Must neither wait nor throw.</param>
    Task FollowAsync(Action<FeedMessage> tell, CancellationToken ct);

    /// <summary>The answer to <c>onConnect</c>. Null while nobody follows.</summary>
    FeedMessage? Activity();
}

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
public sealed record FeedMessage(string Topic, object Payload, Lifetime Lifetime = Lifetime.News);
