using Dapper;
using Egret.Contracts;
using Egret.Store;
using Google.Protobuf;
using Microsoft.Extensions.Logging;

namespace Egret.Notifier.Sending;

/// <summary>Messages that wait, and for a week those that have gone, so that none is made twice.</summary>
internal sealed partial class NotificationOutbox(Database database, ILogger<NotificationOutbox> logger)
{
    public const int MostWaiting = 10_000;
    public const long KeptUs = 7 * 24 * 3600 * Microseconds.PerSecond;

    private const string Insert = """
        INSERT INTO outbox (id, subject, channel, rule, camera, kind, time_us, added_us, body, state, attempts, error)
        VALUES (@Id, @Subject, @Channel, @Rule, @Camera, @Kind, @TimeUs, @nowUs, @Body, @State, @Attempts, @error)
        ON CONFLICT DO NOTHING
        """;

    // An alert that has waited this long no longer tells of someone who is there.
    private const long StaleUs = 5 * 60 * Microseconds.PerSecond;

    private static readonly string IsAlert = $"kind <= {(int)NoticeKind.Detection}";

    // The states are DeliveryState's numbers, as literals, since the planner cannot match a parameter to a partial index.
    public static readonly Schema Schema = new("outbox",
    [
        """
        CREATE TABLE outbox (
            id TEXT PRIMARY KEY,
            subject TEXT NOT NULL,
            channel TEXT NOT NULL,
            rule TEXT NOT NULL,
            camera TEXT NOT NULL,
            kind BIGINT NOT NULL,
            time_us BIGINT NOT NULL,
            added_us BIGINT NOT NULL,
            state BIGINT NOT NULL DEFAULT 1,
            due_us BIGINT NOT NULL DEFAULT 0,
            attempts BIGINT NOT NULL DEFAULT 0,
            error TEXT NOT NULL DEFAULT '',
            body BYTEA NOT NULL,
            UNIQUE (subject, channel));
        CREATE INDEX outbox_waiting ON outbox (channel, time_us) WHERE state = 1;
        CREATE INDEX outbox_by_rule ON outbox (rule, camera, time_us);
        CREATE INDEX outbox_by_age ON outbox (added_us);
        """,
        """
        DROP INDEX outbox_by_rule;
        CREATE INDEX outbox_by_camera ON outbox (camera, time_us);
        """,
    ]);

    /// <summary>Adds those whose channel has none about their subject yet.</summary>
    public async Task AddAsync(IReadOnlyList<Notice> notices, long nowUs, CancellationToken ct)
    {
        await database.ExecuteAsync(Insert, notices.Select(notice => RowOf(notice, nowUs)), ct);
        await AbandonAsync(
            $"""
            channel = @Channel AND time_us <= (
                SELECT time_us FROM outbox WHERE state = 1 AND channel = @Channel
                ORDER BY time_us DESC LIMIT 1 OFFSET {MostWaiting})
            """,
            notices.Select(notice => new { notice.Channel }),
            $"more than {MostWaiting} wait for one channel",
            ct);
    }

    /// <param name="error">Empty if it was taken.</param>
    public Task AddTestAsync(Notice notice, string error, CancellationToken ct) => database.ExecuteAsync(
        Insert, RowOf(notice, notice.TimeUs, error is "" ? DeliveryState.Sent : DeliveryState.Failed, error), ct);

    /// <summary>The message to send now. Stale alerts go last, and faults always keep their order among themselves.</summary>
    /// <param name="newestFirst">Whether the newest alert goes before all else, for a channel that takes only so many.</param>
    public async Task<Delivery?> NextAsync(string channel, long nowUs, CancellationToken ct, bool newestFirst = false)
    {
        var order = newestFirst ? $"CASE WHEN {IsAlert} THEN -time_us ELSE time_us END" : "time_us";
        return (await QueryAsync(
            $"""
            WHERE state = 1 AND channel = @channel AND due_us <= @nowUs
            ORDER BY CASE WHEN {IsAlert} AND added_us < @staleUs THEN 1 ELSE 0 END, {order} LIMIT 1
            """,
            new { channel, nowUs, staleUs = nowUs - StaleUs },
            ct)).SingleOrDefault();
    }

    /// <summary>Puts one message in the place of a channel's stale alerts, but for the newest few.</summary>
    /// <param name="summarise">Is given them oldest first.</param>
    public async Task SummariseAsync(
        string channel, int spared, long nowUs, Func<IReadOnlyList<Notice>, Notice> summarise, CancellationToken ct)
    {
        var stale = await QueryAsync(
            $"WHERE state = 1 AND channel = @channel AND {IsAlert} AND added_us < @staleUs ORDER BY time_us",
            new { channel, staleUs = nowUs - StaleUs },
            ct);
        if (stale.SkipLast(spared).Select(each => each.Notice).ToList() is not [_, _, ..] alerts)
            return;
        await database.WriteAsync(
            async (db, transaction) =>
            {
                await db.ExecuteAsync(Insert, RowOf(summarise(alerts), nowUs), transaction);
                return await db.ExecuteAsync(
                    $"UPDATE outbox SET state = {(int)DeliveryState.Summarised}, error = '' WHERE id = @Id",
                    alerts.Select(alert => new { alert.Id }),
                    transaction);
            },
            ct);
    }

    public Task MarkSentAsync(string id, CancellationToken ct) =>
        database.ExecuteAsync("UPDATE outbox SET state = 2, attempts = attempts + 1, error = '' WHERE id = @id", new { id }, ct);

    public Task MarkFailedAsync(string id, string error, long dueUs, CancellationToken ct) => database.ExecuteAsync(
        "UPDATE outbox SET attempts = attempts + 1, error = @error, due_us = @dueUs WHERE id = @id",
        new { id, error, dueUs },
        ct);

    /// <summary>Makes all of a channel's messages due.</summary>
    public Task HurryAsync(string channel, CancellationToken ct) =>
        database.ExecuteAsync("UPDATE outbox SET due_us = 0 WHERE state = 1 AND channel = @channel", new { channel }, ct);

    /// <summary>The messages about a camera's incidents.</summary>
    public async Task<List<Notice>> AlertsAsync(string camera, long fromUs, CancellationToken ct) =>
    [
        .. (await QueryAsync($"WHERE camera = @camera AND time_us >= @fromUs AND {IsAlert}", new { camera, fromUs }, ct))
            .Select(each => each.Notice),
    ];

    /// <summary>All other messages, oldest first.</summary>
    public async Task<IEnumerable<Notice>> FaultsAsync(CancellationToken ct) =>
        (await QueryAsync($"WHERE NOT ({IsAlert}) ORDER BY time_us", null, ct)).Select(each => each.Notice);

    public Task<List<Delivery>> ListAsync(int limit, CancellationToken ct) =>
        QueryAsync("ORDER BY added_us DESC, id LIMIT @limit", new { limit }, ct);

    public Task<long> CountWaitingAsync(string channel, CancellationToken ct) => database.FindAsync<long>(
        "SELECT COUNT(*) FROM outbox WHERE state = 1 AND channel = @channel", new { channel }, ct);

    public async Task TidyAsync(long nowUs, CancellationToken ct)
    {
        var old = new { beforeUs = nowUs - KeptUs };
        await database.ExecuteAsync("DELETE FROM outbox WHERE state <> 1 AND added_us < @beforeUs", old, ct);
        await AbandonAsync("added_us < @beforeUs", old, "they have waited for a week", ct);
    }

    [LoggerMessage(LogLevel.Error, "{Count} messages will not be sent, since {Reason}.")]
    private static partial void LogAbandoned(ILogger logger, int count, string reason);

    private static object RowOf(Notice notice, long nowUs, DeliveryState state = DeliveryState.Waiting, string error = "") => new
    {
        notice.Id,
        notice.Subject,
        notice.Channel,
        notice.Rule,
        notice.Camera,
        Kind = (int)notice.Kind,
        notice.TimeUs,
        nowUs,
        Body = notice.ToByteArray(),
        State = (int)state,
        Attempts = state == DeliveryState.Waiting ? 0 : 1,
        error,
    };

    private async Task AbandonAsync(string condition, object parameters, string reason, CancellationToken ct)
    {
        var count = await database.ExecuteAsync($"UPDATE outbox SET state = 3 WHERE state = 1 AND {condition}", parameters, ct);
        if (count > 0)
            LogAbandoned(logger, count, reason);
    }

    private async Task<List<Delivery>> QueryAsync(string clauses, object? parameters, CancellationToken ct)
    {
        var rows = await database.QueryAsync<(byte[] Body, long State, long Attempts, string Error, long DueUs)>(
            $"SELECT body, state, attempts, error, due_us FROM outbox {clauses}", parameters, ct);
        return [.. rows.Select(row => new Delivery
        {
            Notice = Notice.Parser.ParseFrom(row.Body),
            State = (DeliveryState)row.State,
            Attempts = row.Attempts,
            Error = row.Error,
            SetAside = row.DueUs > 0,
        })];
    }
}
