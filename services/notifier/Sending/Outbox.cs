using Dapper;
using Egret.Contracts;
using Egret.Store;
using Google.Protobuf;
using Microsoft.Extensions.Logging;

namespace Egret.Notifier.Sending;

/// <summary>Messages that wait, and for a week those that have gone, so that none is made twice.</summary>
internal sealed partial class Outbox(Database database, ILogger<Outbox> logger)
{
    public const int MostWaiting = 10_000;
    public const long KeptUs = 7 * 24 * 3600 * Microseconds.PerSecond;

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
    ]);

    /// <summary>Adds those whose channel has none about their subject yet.</summary>
    public async Task AddAsync(IReadOnlyList<Notice> notices, long nowUs, CancellationToken ct)
    {
        await database.ExecuteAsync(
            """
            INSERT INTO outbox (id, subject, channel, rule, camera, kind, time_us, added_us, body)
            VALUES (@Id, @Subject, @Channel, @Rule, @Camera, @Kind, @TimeUs, @nowUs, @Body) ON CONFLICT DO NOTHING
            """,
            notices.Select(notice => new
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
            }),
            ct);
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

    /// <summary>The oldest message that is due.</summary>
    public async Task<Delivery?> NextAsync(string channel, long nowUs, CancellationToken ct) => (await QueryAsync(
        "WHERE state = 1 AND channel = @channel AND due_us <= @nowUs ORDER BY time_us LIMIT 1", new { channel, nowUs }, ct))
        .SingleOrDefault();

    public Task MarkSentAsync(string id, CancellationToken ct) =>
        database.ExecuteAsync("UPDATE outbox SET state = 2, attempts = attempts + 1, error = '' WHERE id = @id", new { id }, ct);

    public Task MarkFailedAsync(string id, string error, long dueUs, CancellationToken ct) => database.ExecuteAsync(
        "UPDATE outbox SET attempts = attempts + 1, error = @error, due_us = @dueUs WHERE id = @id",
        new { id, error, dueUs },
        ct);

    /// <summary>Makes all of a channel's messages due.</summary>
    public Task HurryAsync(string channel, CancellationToken ct) =>
        database.ExecuteAsync("UPDATE outbox SET due_us = 0 WHERE state = 1 AND channel = @channel", new { channel }, ct);

    public Task<IEnumerable<string>> ChannelsToldAsync(string subject, CancellationToken ct) =>
        database.ReadAsync(
            db => db.QueryAsync<string>("SELECT channel FROM outbox WHERE subject = @subject", new { subject }), ct);

    /// <summary>The times of a rule's messages about the camera's other incidents.</summary>
    public async Task<IReadOnlyList<long>> TimesAsync(string rule, Incident incident, long fromUs, CancellationToken ct) =>
    [
        .. await database.ReadAsync(
            db => db.QueryAsync<long>(
                $"""
                SELECT DISTINCT time_us FROM outbox WHERE rule = @rule AND camera = @Camera AND time_us >= @fromUs
                    AND subject <> @Id AND kind <= {(int)NoticeKind.Detection}
                """,
                new { rule, incident.Camera, incident.Id, fromUs }),
            ct),
    ];

    /// <summary>The messages about faults, oldest first.</summary>
    public async Task<IEnumerable<Notice>> FaultsAsync(CancellationToken ct) =>
        (await QueryAsync($"WHERE kind > {(int)NoticeKind.Detection} ORDER BY time_us", null, ct)).Select(each => each.Notice);

    public Task<List<Delivery>> ListAsync(int limit, CancellationToken ct) =>
        QueryAsync("ORDER BY added_us DESC, id LIMIT @limit", new { limit }, ct);

    /// <summary>How many of a channel's messages wait, and why the oldest does.</summary>
    public Task<(long Waiting, string Error)> BacklogAsync(string channel, CancellationToken ct) => database.ReadAsync(
        db => db.QuerySingleAsync<(long, string)>(
            """
            SELECT COUNT(*),
                COALESCE((SELECT error FROM outbox WHERE state = 1 AND channel = @channel ORDER BY time_us LIMIT 1), '')
            FROM outbox WHERE state = 1 AND channel = @channel
            """,
            new { channel }),
        ct);

    public async Task TidyAsync(long nowUs, CancellationToken ct)
    {
        var old = new { beforeUs = nowUs - KeptUs };
        await database.ExecuteAsync("DELETE FROM outbox WHERE state <> 1 AND added_us < @beforeUs", old, ct);
        await AbandonAsync("added_us < @beforeUs", old, "they have waited for a week", ct);
    }

    [LoggerMessage(LogLevel.Error, "{Count} messages will not be sent, since {Reason}.")]
    private static partial void LogAbandoned(ILogger logger, int count, string reason);

    private async Task AbandonAsync(string condition, object parameters, string reason, CancellationToken ct)
    {
        var count = await database.ExecuteAsync($"UPDATE outbox SET state = 3 WHERE state = 1 AND {condition}", parameters, ct);
        if (count > 0)
            LogAbandoned(logger, count, reason);
    }

    private async Task<List<Delivery>> QueryAsync(string clauses, object? parameters, CancellationToken ct)
    {
        var rows = await database.ReadAsync(
            db => db.QueryAsync<(byte[] Body, long State, long Attempts, string Error)>(
                $"SELECT body, state, attempts, error FROM outbox {clauses}", parameters),
            ct);
        return [.. rows.Select(row => new Delivery
        {
            Notice = Notice.Parser.ParseFrom(row.Body),
            State = (DeliveryState)row.State,
            Attempts = row.Attempts,
            Error = row.Error,
        })];
    }
}
