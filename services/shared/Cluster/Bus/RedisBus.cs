using System.Threading.Channels;
using Egret.Platform.Bus;
using Google.Protobuf;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;

namespace Egret.Cluster.Bus;

/// <summary>
/// A Redis stream for each topic and camera, with a consumer group for each service. A blocking read would need a connection
/// for each camera, so every message is also announced by pub/sub, which wakes the consumers and feeds the watchers.
/// </summary>
public sealed class RedisBus(RedisAddress address, TimeProvider clock, ILogger<RedisBus> logger) : IBus, IHealthCheck, IDisposable
{
    private const int WatcherCapacity = 1024;

    private readonly RedisLink link = new(address, clock, logger);

    /// <summary>Half an hour of a busy camera's observations.</summary>
    public int Capacity { get; init; } = 10_000;

    public TimeSpan AbandonedAfter { get; init; } = TimeSpan.FromMinutes(5);

    public async ValueTask PublishAsync<T>(Topic<T> topic, string camera, T message, CancellationToken ct)
        where T : IMessage<T>
    {
        var stream = StreamName.Of(topic.Name, camera, address);
        RedisValue[] arguments = [message.ToByteArray(), stream.Channel, Capacity, (long)AbandonedAfter.TotalMilliseconds];
        while ((int)await link.RunAsync(
            redis => redis.GetDatabase().ScriptEvaluateAsync(StreamScripts.Publish, [stream.Key], arguments), ct) == 0)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(250), clock, ct);
        }
    }

    public Task ConsumeAsync<T>(Topic<T> topic, string camera, string group, Func<T, ValueTask> handle, CancellationToken ct)
        where T : IMessage<T> => ConsumeInStepsAsync(
            topic,
            camera,
            group,
            async message =>
            {
                await handle(message);
                return true;
            },
            ct);

    public Task ConsumeInStepsAsync<T>(
        Topic<T> topic, string camera, string group, Func<T, ValueTask<bool>> handle, CancellationToken ct)
        where T : IMessage<T> =>
        new GroupReader<T>(link, topic, StreamName.Of(topic.Name, camera, address), group, clock, logger).RunAsync(handle, ct);

    public async Task WatchAsync<T>(Topic<T> topic, string camera, Func<T, ValueTask> handle, CancellationToken ct)
        where T : IMessage<T>
    {
        var queue = Channel.CreateBounded<RedisValue>(
            new BoundedChannelOptions(WatcherCapacity) { FullMode = BoundedChannelFullMode.DropOldest });
        var channel = RedisChannel.Literal(StreamName.Of(topic.Name, camera, address).Channel);
        using var listening = await link.ListenAsync(channel, body => queue.Writer.TryWrite(body), ct);
        await foreach (var body in queue.Reader.ReadAllAsync(ct))
        {
            if (GroupReader<T>.Parse(topic, body) is { } message)
                await handle(message);
        }
    }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(link.Fault is { } fault ? HealthCheckResult.Degraded(fault) : HealthCheckResult.Healthy());

    public void Dispose() => link.Dispose();
}

/// <param name="Channel">Names the database too, since channels are common to all of a server's.</param>
internal sealed record StreamName(string Key, string Channel)
{
    public static StreamName Of(string topic, string camera, RedisAddress address) =>
        new($"egret:{topic}:{camera}", $"egret:{topic}:{camera}@{address.Database}");
}
