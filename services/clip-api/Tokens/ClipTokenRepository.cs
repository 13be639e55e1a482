using System.Data.Common;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Dapper;
using Egret.ClipApi.Audit;
using Egret.ClipApi.Http;
using Egret.Config;
using Egret.Contracts;
using Egret.Store;

namespace Egret.ClipApi.Tokens;

internal sealed record Issue(Guid Store, Actor By, ClipOrder Order, string? IdempotencyKey);

/// <summary>
/// Tokens, and the limits on making them. All is decided in the database, so it holds across replicas and restarts.
/// </summary>
internal sealed class ClipTokenRepository(Database database, AuditLog audit, LiveConfig config, TimeProvider clock)
{
    private const long MinuteUs = 60 * Microseconds.PerSecond;
    private const string Select = "SELECT id, store, caller, expires_us, body, prepared, remote_token FROM clip_tokens";

    /// <summary>Counts a call that is refused for another reason. It throws if the address is past its limit.</summary>
    public async Task CountAsync(IPAddress client, CancellationToken ct)
    {
        var refusal = await database.WriteAsync(
            async (_, transaction) =>
            {
                await LockAsync(transaction, LockOf(client));
                return await CountAsync(transaction, client);
            },
            ct);
        if (refusal is not null)
            throw refusal;
    }

    /// <summary>A repeat gets its first token, and does not count against the limit.</summary>
    public async Task<ClipToken> IssueAsync(Issue issue, IPAddress client, CancellationToken ct)
    {
        var (token, refusal) = await database.WriteAsync<(ClipToken?, ClipRefusalException?)>(
            async (_, transaction) =>
            {
                await LockAsync(transaction, LockOf(client));
                await LockAsync(transaction, $"{issue.Store}");
                var earlier = await EarlierAsync(transaction, issue);
                if (earlier?.Order == issue.Order)
                    return (earlier, null);
                var reused = earlier is null ? null : new ClipRefusalException(
                    409, "idempotency_key_reused", "This Idempotency-Key was sent within the hour with another body.");
                return
                    (await CountAsync(transaction, client) ?? reused ?? await CapAsync(transaction, issue.Store)) is { } refused
                    ? (null, refused)
                    : (await AddAsync(transaction, issue), null);
            },
            ct);
        return token ?? throw refusal!;
    }

    public async Task<ClipToken?> FindAsync(string id, CancellationToken ct) =>
        (await database.ReadAsync(db => QueryAsync(db, null, "WHERE id = @id", new { id }), ct)).SingleOrDefault();

    /// <summary>Whether the credential that it was made with has ended.</summary>
    public async Task<bool> IsRevokedAsync(string id, CancellationToken ct) =>
        await database.FindAsync<long>("SELECT revoked FROM clip_tokens WHERE id = @id", new { id }, ct) != 0;

    public Task<List<ClipToken>> UnpreparedAsync(CancellationToken ct) => database.ReadAsync(
        db => QueryAsync(db, null, "WHERE expires_us > @nowUs AND prepared = 0 LIMIT 1000", new { nowUs = clock.NowUs() }), ct);

    public Task MarkPreparedAsync(ClipToken token, CancellationToken ct) => database.ExecuteAsync(
        "UPDATE clip_tokens SET prepared = 1, remote_token = @RemoteToken WHERE id = @Id",
        new { token.Id, token.RemoteToken },
        ct);

    /// <summary>An expired token is kept as long as its audit rows, so that its links say that they have expired.</summary>
    public Task ForgetAsync(long expiredBeforeUs, CancellationToken ct) => database.ExecuteAsync(
        "DELETE FROM clip_tokens WHERE expires_us < @expiredBeforeUs; DELETE FROM clip_requests WHERE at_us < @countedBeforeUs",
        new { expiredBeforeUs, countedBeforeUs = clock.NowUs() - MinuteUs },
        ct);

    // One IPv6 host can pick any address in its /64.
    private static string NetworkOf(IPAddress client) => client.AddressFamily == AddressFamily.InterNetworkV6
        ? Convert.ToHexString(client.GetAddressBytes(), 0, 8)
        : $"{client}";

    // Addresses share 256 locks, so that strangers cannot grow the table.
    private static string LockOf(IPAddress client) => $"{SHA256.HashData(Encoding.UTF8.GetBytes(NetworkOf(client)))[0]}";

    private static Task<int> LockAsync(DbTransaction transaction, string name) => transaction.Connection!.ExecuteAsync(
        "INSERT INTO clip_locks VALUES (@name) ON CONFLICT (name) DO UPDATE SET name = excluded.name", new { name }, transaction);

    private static async Task<List<ClipToken>> QueryAsync(
        DbConnection db,
        DbTransaction? transaction,
        string clauses,
        object values) =>
    [
        .. (
            await db.QueryAsync<(
                string Id,
                string Store,
                string Caller,
                long ExpiresUs,
                string Body,
                long Prepared,
                string? Remote)>($"{Select} {clauses}", values, transaction)).Select(row => new ClipToken(
                row.Id,
                new(row.Store),
                row.Caller,
                row.ExpiresUs,
                JsonSerializer.Deserialize<ClipOrder>(row.Body, ClipJson.Options)!,
                row.Prepared != 0,
                row.Remote)),
    ];

    private static ClipRefusalException TooMany(string? code, string? advice, long waitUs) =>
        new(429, code, advice) { RetryAfterSeconds = (int)Math.Max(1, Math.Ceiling(Microseconds.ToSeconds(waitUs))) };

    // Joining the store's id to nothing keeps SQLite from walking all of the store's tokens by that index.
    private async Task<ClipToken?> EarlierAsync(DbTransaction transaction, Issue issue) => issue.IdempotencyKey is null
        ? null
        : (await QueryAsync(
            transaction.Connection!,
            transaction,
            """
            WHERE idempotency_key = @IdempotencyKey AND store || '' = @store AND made_with = @MadeWith AND revoked = 0
                AND issued_us > @sinceUs
            """,
            new
            {
                issue.IdempotencyKey,
                store = $"{issue.Store}",
                issue.By.MadeWith,
                sinceUs = clock.NowUs() - (60 * MinuteUs),
            }))
            .FirstOrDefault();

    private async Task<ClipRefusalException?> CountAsync(DbTransaction transaction, IPAddress client)
    {
        var (db, address, nowUs) = (transaction.Connection!, NetworkOf(client), clock.NowUs());
        var blockingUs = await db.ExecuteScalarAsync<long?>(
            """
            SELECT at_us FROM clip_requests WHERE address = @address AND at_us > @nowUs - @MinuteUs AND at_us < @nowUs + @MinuteUs
            ORDER BY at_us DESC LIMIT 1 OFFSET @others
            """,
            new { address, nowUs, MinuteUs, others = config.Current.ClipApi.IssuesPerMinute - 1 },
            transaction);
        if (blockingUs is { } us)
            return TooMany(null, null, us + MinuteUs - nowUs);
        await db.ExecuteAsync(
            "INSERT INTO clip_requests VALUES (@id, @address, @nowUs)",
            new
            {
                id = $"{Guid.CreateVersion7()}",
                address,
                nowUs,
            },
            transaction);
        return null;
    }

    private async Task<ClipRefusalException?> CapAsync(DbTransaction transaction, Guid store)
    {
        var (most, nowUs) = (config.Current.ClipApi.MaxActiveTokens, clock.NowUs());
        var blockingUs = await transaction.Connection!.ExecuteScalarAsync<long?>(
            """
            SELECT expires_us FROM clip_tokens WHERE store = @store AND expires_us > @nowUs
            ORDER BY expires_us DESC LIMIT 1 OFFSET @others
            """,
            new { store = $"{store}", nowUs, others = most - 1 },
            transaction);
        return blockingUs is { } us
            ? TooMany(
                "too_many_active_tokens",
                $"The store has {most} unexpired tokens. Ask for a shorter ttlMinutes.",
                us - nowUs)
            : null;
    }

    private async Task<ClipToken> AddAsync(DbTransaction transaction, Issue issue)
    {
        var nowUs = clock.NowUs();
        var expiresUs = (nowUs + (issue.Order.TtlMinutes * MinuteUs)) / Microseconds.PerSecond * Microseconds.PerSecond;
        var token = new ClipToken(
            RandomNumberGenerator.GetHexString(TokenSigner.IdLength, lowercase: true),
            issue.Store,
            issue.By.Caller,
            issue.By.With?.Limit(expiresUs) ?? expiresUs,
            issue.Order);
        await transaction.Connection!.ExecuteAsync(
            """
            INSERT INTO clip_tokens
            VALUES (@Id, @store, @Caller, @IdempotencyKey, @nowUs, @ExpiresUs, @body, 0, NULL, @MadeWith, 0)
            """,
            new
            {
                token.Id,
                store = $"{token.Store}",
                token.Caller,
                issue.By.MadeWith,
                issue.IdempotencyKey,
                nowUs,
                token.ExpiresUs,
                body = JsonSerializer.Serialize(token.Order, ClipJson.Options),
            },
            transaction);
        await AuditLog.AddAsync(transaction, audit.Entry(token, "issue", issue.By.Address));
        return token;
    }
}
