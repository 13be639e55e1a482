using System.Collections.Concurrent;
using Egret.Config;
using Egret.Store;

namespace Egret.Notifier.Sending;

/// <param name="Error">Empty if the message was taken.</param>
/// <param name="ReachesSome">The error is about some of a mail's addresses.</param>
internal sealed record SendResult(string Error = "", bool ReachesSome = false);

/// <summary>How each channel's last message or test went. That outlasts a restart, but not an edit of it.</summary>
internal sealed class ChannelHealth(Database database)
{
    public static readonly Schema Schema = new("channel_health",
    [
        "CREATE TABLE channel_health (channel TEXT PRIMARY KEY, error TEXT NOT NULL, reaches_some BIGINT NOT NULL);",
    ]);

    private readonly ConcurrentDictionary<string, (ChannelConfig Settings, SendResult Result)> known = new();

    /// <summary>For when another replica may have been sending.</summary>
    public void ClearCache() => known.Clear();

    public async Task<SendResult> ReadAsync(string name, ChannelConfig settings, CancellationToken ct)
    {
        if (!known.TryGetValue(name, out var last))
        {
            var (error, reachesSome) = await database.FindAsync<(string?, long)>(
                "SELECT error, reaches_some FROM channel_health WHERE channel = @name", new { name }, ct);
            last = known.GetOrAdd(name, (settings, new(error ?? "", reachesSome != 0)));
        }

        if (ConfigJson.Same(last.Settings, settings))
            return last.Result;
        await WriteAsync(name, settings, new(), ct);
        return new();
    }

    public async Task WriteAsync(string name, ChannelConfig settings, SendResult result, CancellationToken ct)
    {
        var isStored = known.TryGetValue(name, out var last) && last.Result == result;
        known[name] = (settings, result);
        if (isStored)
            return;
        try
        {
            await database.ExecuteAsync(
                """
                INSERT INTO channel_health VALUES (@name, @Error, @some)
                ON CONFLICT (channel) DO UPDATE SET error = excluded.error, reaches_some = excluded.reaches_some
                """,
                new { name, result.Error, some = result.ReachesSome ? 1 : 0 },
                ct);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            // It is still known for as long as this process runs.
        }
    }
}
