using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;

namespace Egret.Cluster.Bus;

/// <summary>The connection to Redis. Commands wait through an outage, each of whose causes is logged once.</summary>
internal sealed partial class RedisLink : IDisposable
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);

    private readonly RedisAddress address;
    private readonly TimeProvider clock;
    private readonly ILogger logger;
    private readonly Lazy<Task<ConnectionMultiplexer>> connection;
    private readonly ConcurrentDictionary<string, bool> logged = [];
    private string? fault;

    public RedisLink(RedisAddress address, TimeProvider clock, ILogger logger)
    {
        (this.address, this.clock, this.logger) = (address, clock, logger);
        connection = new(async () =>
        {
            var redis = await ConnectionMultiplexer.ConnectAsync(address.Options());
            redis.ConnectionRestored += (_, _) => Restored?.Invoke();
            return redis;
        });
    }

    /// <summary>Whatever was published or acknowledged meanwhile may have been missed.</summary>
    public event Action? Restored;

    /// <summary>Why Redis cannot be used; null if it can.</summary>
    public string? Fault => connection is { IsValueCreated: true, Value: { IsCompletedSuccessfully: true } connected }
        && !connected.Result.IsConnected
            ? fault ?? $"{address} cannot be reached."
            : fault;

    public async Task<T> RunAsync<T>(Func<ConnectionMultiplexer, Task<T>> command, CancellationToken ct)
    {
        while (true)
        {
            try
            {
                var result = await command(await connection.Value.WaitAsync(ct)).WaitAsync(ct);
                if (fault is not null && Interlocked.Exchange(ref fault, null) is not null)
                {
                    logged.Clear();
                    LogBack(logger, address);
                }

                return result;
            }
            catch (Exception error) when (error is RedisException or RedisTimeoutException)
            {
                // The first try can time out before Redis has refused the login, which is the cause to mend.
                var cause = Describe(error);
                fault = cause;
                if (logged.TryAdd(cause, true))
                    LogFailed(logger, cause);
            }

            await Task.Delay(RetryDelay, clock, ct);
        }
    }

    /// <summary>Calls <paramref name="onMessage"/>, on any thread but in order, until the result is disposed.</summary>
    public async Task<IDisposable> ListenAsync(RedisChannel channel, Action<RedisValue> onMessage, CancellationToken ct)
    {
        var subscriber = (await connection.Value.WaitAsync(ct)).GetSubscriber();
        // While Redis is away, this is remembered and sent when it is back.
        var queue = subscriber.Subscribe(channel, CommandFlags.FireAndForget);
        queue.OnMessage(message => onMessage(message.Message));
        var listening = new Listening(queue);
        try
        {
            // The answer comes after the subscription's, on the same connection.
            await RunAsync(_ => subscriber.PingAsync(), ct);
            return listening;
        }
        catch
        {
            listening.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        if (connection.IsValueCreated)
            connection.Value.ContinueWith(made => made.Result.Dispose(), TaskScheduler.Default);
    }

    private string Describe(Exception error) => error switch
    {
        RedisServerException => $"{address} refused: {error.Message}.",
        _ when error.ToString().Contains("Authentication", StringComparison.Ordinal) =>
            $"{address} refused the login. Check the password in EGRET_REDIS.",
        _ => $"{address} cannot be reached.",
    };

    [LoggerMessage(LogLevel.Warning, "{Cause} Events wait until it works; recording goes on.")]
    private static partial void LogFailed(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Information, "{Address} works again.")]
    private static partial void LogBack(ILogger logger, RedisAddress address);

    private sealed class Listening(ChannelMessageQueue queue) : IDisposable
    {
        public void Dispose() => queue.Unsubscribe(CommandFlags.FireAndForget);
    }
}
