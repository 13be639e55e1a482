using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Threading.Channels;
using Google.Protobuf;

namespace Egret.Platform.Bus;

/// <summary>The bus of a single process. A group's queue exists from its first consumer on.</summary>
public sealed class MemoryBus : IBus
{
    public const int Capacity = 1024;

    private readonly ConcurrentDictionary<
        (string Topic, string Camera),
        ImmutableDictionary<string, Channel<IMessage>>
    > streams = new();

    private readonly ConcurrentDictionary<(string Topic, string Camera), ImmutableList<Channel<IMessage>>> watchers = new();

    public async ValueTask PublishAsync<T>(Topic<T> topic, string camera, T message, CancellationToken ct)
        where T : IMessage<T>
    {
        if (watchers.TryGetValue((topic.Name, camera), out var watching))
            watching.ForEach(queue => queue.Writer.TryWrite(message));
        if (!streams.TryGetValue((topic.Name, camera), out var groups))
            return;
        foreach (var (_, queue) in groups)
            await queue.Writer.WriteAsync(message, ct);
    }

    public async Task ConsumeAsync<T>(
        Topic<T> topic,
        string camera,
        string group,
        Func<T, ValueTask> handle,
        CancellationToken ct)
        where T : IMessage<T>
    {
        var queue = QueueOf(topic.Name, camera, group);
        while (await queue.WaitToReadAsync(ct))
            await HandleNextAsync(queue, handle);
    }

    // This bus dies with the process, so what is queued is handed on before the consumer saves its state for the last time.
    public async Task ConsumeInStepsAsync<T>(
        Topic<T> topic, string camera, string group, Func<T, ValueTask<bool>> handle, CancellationToken ct)
        where T : IMessage<T>
    {
        var queue = QueueOf(topic.Name, camera, group);
        async ValueTask StepAsync(T message) => await handle(message);
        while (!ct.IsCancellationRequested)
        {
            await ((Task)queue.WaitToReadAsync(ct).AsTask()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await HandleNextAsync<T>(queue, StepAsync);
        }

        for (var left = queue.Count; left > 0; left--)
            await HandleNextAsync<T>(queue, StepAsync);
        ct.ThrowIfCancellationRequested();
    }

    public async Task WatchAsync<T>(Topic<T> topic, string camera, Func<T, ValueTask> handle, CancellationToken ct)
        where T : IMessage<T>
    {
        var queue = Channel.CreateBounded<IMessage>(
            new BoundedChannelOptions(Capacity) { FullMode = BoundedChannelFullMode.DropOldest });
        watchers.AddOrUpdate((topic.Name, camera), [queue], (_, others) => others.Add(queue));
        try
        {
            await foreach (var message in queue.Reader.ReadAllAsync(ct))
                await handle((T)message);
        }
        finally
        {
            watchers.AddOrUpdate((topic.Name, camera), [], (_, all) => all.Remove(queue));
        }
    }

    private static async ValueTask HandleNextAsync<T>(ChannelReader<IMessage> queue, Func<T, ValueTask> handle)
    {
        if (!queue.TryPeek(out var message))
            return;
        await handle((T)message);
        queue.TryRead(out _);
    }

    private ChannelReader<IMessage> QueueOf(string topic, string camera, string group)
    {
        var fresh = Channel.CreateBounded<IMessage>(Capacity);
        return streams.AddOrUpdate(
            (topic, camera),
            _ => ImmutableDictionary<string, Channel<IMessage>>.Empty.Add(group, fresh),
            (_, groups) => groups.ContainsKey(group) ? groups : groups.Add(group, fresh))[group].Reader;
    }
}
