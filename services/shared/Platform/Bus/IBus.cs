using Egret.Contracts;
using Google.Protobuf;

namespace Egret.Platform.Bus;

/// <summary>A kind of fact.</summary>
public sealed record Topic<T>(string Name, MessageParser<T> Parser)
    where T : IMessage<T>;

public static class Topics
{
    public static Topic<Observation> Observations { get; } = new("observations", Observation.Parser);

    public static Topic<EventChange> Events { get; } = new("events", EventChange.Parser);

    public static Topic<IncidentChange> Incidents { get; } = new("incidents", IncidentChange.Parser);
}

public interface IPublisher
{
    /// <summary>Waits while a consumer's queue is full: facts are never shed.</summary>
    ValueTask PublishAsync<T>(Topic<T> topic, string camera, T message, CancellationToken ct)
        where T : IMessage<T>;
}

/// <summary>Streams of facts, one per topic and camera, each in order.</summary>
public interface IBus : IPublisher
{
    /// <summary>
    /// Hands each message to <paramref name="handle"/> until cancelled. Every group gets every message. A message is
    /// acknowledged when the handler returns; if it throws, the group's next consumer gets the message again.
    /// </summary>
    Task ConsumeAsync<T>(Topic<T> topic, string camera, string group, Func<T, ValueTask> handle, CancellationToken ct)
        where T : IMessage<T>;

    /// <summary>
    /// For a consumer that saves its state now and then. The handler returns true once that state covers this message and
    /// all before it. If the process dies, the group's next consumer gets the messages after those again.
    /// </summary>
    Task ConsumeInStepsAsync<T>(
        Topic<T> topic, string camera, string group, Func<T, ValueTask<bool>> handle, CancellationToken ct)
        where T : IMessage<T>;

    /// <summary>
    /// Hands on what is published from now until cancelled. A watcher holds nobody up: when it is slow, it misses the oldest.
    /// </summary>
    Task WatchAsync<T>(Topic<T> topic, string camera, Func<T, ValueTask> handle, CancellationToken ct)
        where T : IMessage<T>;
}
