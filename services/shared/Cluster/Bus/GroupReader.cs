using System.Globalization;
using System.Threading.Channels;
using Egret.Platform.Bus;
using Google.Protobuf;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;

namespace Egret.Cluster.Bus;

/// <summary>One group's consumer of one stream.</summary>
internal sealed class GroupReader<T>(
    RedisLink link, Topic<T> topic, StreamName stream, string group, TimeProvider clock, ILogger logger)
    where T : IMessage<T>
{
    private const int BatchSize = 64;
    private const int MostSetAside = 1000;

    // For an announcement that was lost. It also shows that this group is alive.
    private static readonly TimeSpan LookAnywayEvery = TimeSpan.FromSeconds(20);

    private readonly Channel<bool> wakeups =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    private readonly KeyValuePair<string, object?>[] tags = [new("topic", topic.Name), new("group", group)];
    private readonly List<RedisValue> unsettled = [];
    private string lastId = "0";
    private bool reconnected;

    public static T? Parse(Topic<T> topic, RedisValue body)
    {
        try
        {
            return body.IsNull ? default : topic.Parser.ParseFrom((byte[]?)body);
        }
        catch (InvalidProtocolBufferException)
        {
            return default;
        }
    }

    public async Task RunAsync(Func<T, ValueTask<bool>> handle, CancellationToken ct)
    {
        using var listening = await link.ListenAsync(RedisChannel.Literal(stream.Channel), _ => Wake(), ct);
        using var timer = clock.CreateTimer(_ => Wake(), null, LookAnywayEvery, LookAnywayEvery);
        void OnRestored()
        {
            reconnected = true;
            // By then the subscription is back too.
            timer.Change(TimeSpan.FromSeconds(1), LookAnywayEvery);
        }

        link.Restored += OnRestored;
        try
        {
            while (await ReadBatchAsync(handle, ct) == BatchSize || await wakeups.Reader.ReadAsync(ct))
                ct.ThrowIfCancellationRequested();
        }
        finally
        {
            link.Restored -= OnRestored;
        }
    }

    private void Wake() => wakeups.Writer.TryWrite(true);

    private async Task<int> ReadBatchAsync(Func<T, ValueTask<bool>> handle, CancellationToken ct)
    {
        if (Interlocked.Exchange(ref reconnected, false))
        {
            lastId = "0";
            unsettled.Clear();
        }

        IDatabase redis = null!;
        var found = (RedisValue[])(await link.RunAsync(
            connection => (redis = connection.GetDatabase())
                .ScriptEvaluateAsync(StreamScripts.Read, [stream.Key], [group, lastId, BatchSize]),
            ct))!;
        var settled = 0;
        try
        {
            for (var i = 0; i < found.Length; i += 2)
            {
                ct.ThrowIfCancellationRequested();
                var (id, body) = (found[i], found[i + 1]);
                lastId = id.ToString();
                if (Parse(topic, body) is not { } message)
                {
                    SetAside(redis, id, body);
                    continue;
                }

                unsettled.Add(id);
                settled = await handle(message) ? unsettled.Count : settled;
                var addedMs = long.Parse(lastId.AsSpan(0, lastId.IndexOf('-')), CultureInfo.InvariantCulture);
                ClusterMetrics.Lag.Record(Math.Max(0, clock.GetUtcNow().ToUnixTimeMilliseconds() - addedMs) / 1000.0, tags);
            }
        }
        finally
        {
            // If this is lost, the messages come again.
            if (settled > 0)
                redis.StreamAcknowledge(stream.Key, group, [.. unsettled.Take(settled)], CommandFlags.FireAndForget);
            unsettled.RemoveRange(0, settled);
        }

        return found.Length / 2;
    }

    private void SetAside(IDatabase redis, RedisValue id, RedisValue body)
    {
        redis.Execute(
            "XADD",
            [
                (RedisKey)"egret:set-aside",
                "MAXLEN",
                MostSetAside,
                "*",
                "stream",
                stream.Key,
                "id",
                id,
                "body",
                (byte[]?)body ?? [],
            ],
            CommandFlags.FireAndForget);
        redis.StreamAcknowledge(stream.Key, group, id, CommandFlags.FireAndForget);
        ClusterMetrics.SetAside.Add(1, tags);
        GroupLog.SetAside(logger, lastId, stream.Key);
    }
}

internal static partial class GroupLog
{
    [LoggerMessage(LogLevel.Warning, "Message {Id} of {Stream} cannot be parsed, and is set aside in egret:set-aside.")]
    public static partial void SetAside(ILogger logger, string id, string stream);
}
