using System.Data.Common;
using Dapper;
using Egret.ClipApi.Tokens;
using Egret.Contracts;
using Egret.Store;

namespace Egret.ClipApi.Audit;

/// <param name="Caller">A key's prefix, <c>user:NAME</c>, or <c>cli:NAME</c>.</param>
/// <param name="With">The key, account or API token with which whatever they make will end.</param>
public sealed record Actor(string Caller, string Address, Credential? With = null)
{
    internal string MadeWith => With?.Id ?? $"other:{Caller}";
}

internal sealed record AuditEntry
{
    public string Id { get; init; } = $"{Guid.CreateVersion7():N}";

    public required string Store { get; init; }

    public long AtUs { get; init; }

    /// <summary>Its token's expiry, from which its days are counted.</summary>
    public long AgedFromUs { get; init; }

    public required string Action { get; init; }

    public required string Caller { get; init; }

    public required string Address { get; init; }

    public string? TokenId { get; init; }

    public string? Camera { get; init; }

    public long? FromUs { get; init; }

    public long? ToUs { get; init; }

    public string? ReceiptId { get; init; }

    public string? ReasonCode { get; init; }

    public string? UserId { get; init; }

    public string? UserName { get; init; }

    public string? Detail { get; init; }

    public string? Sha256 { get; init; }

    public long? SizeBytes { get; init; }
}

/// <param name="Exact">Columns and the values that they must have.</param>
/// <param name="Text">Looked for, in any case, in the receipt, the reason and the user.</param>
/// <param name="Before">The id of the last row of the page before.</param>
internal sealed record AuditQuery(
    Guid Store, IReadOnlyDictionary<string, string> Exact, string? Text, long? FromUs, long? ToUs, string? Before, int Limit);

internal sealed class AuditLog(Database database, TimeProvider clock)
{
    private const long ViewUs = 10 * 60 * Microseconds.PerSecond;

    /// <summary>Returns false if there is a row with its id.</summary>
    public static async Task<bool> AddAsync(DbTransaction transaction, AuditEntry entry) =>
        await transaction.Connection!.ExecuteAsync(
        """
        INSERT INTO clip_audit VALUES (
            @Id, @Store, @AtUs, @AgedFromUs, @Action, @Caller, @Address, @TokenId, @Camera, @FromUs, @ToUs,
            @ReceiptId, @ReasonCode, @UserId, @UserName, @Detail, @Sha256, @SizeBytes)
        ON CONFLICT DO NOTHING
        """,
        entry,
        transaction) > 0;

    public AuditEntry Entry(Guid store, string action, Actor by) => new()
    {
        Store = $"{store}",
        AtUs = clock.NowUs(),
        AgedFromUs = clock.NowUs(),
        Action = action,
        Caller = by.Caller,
        Address = by.Address,
    };

    public AuditEntry Entry(ClipToken token, string action, string address) =>
        Entry(token.Store, action, new(token.Caller, address)) with
        {
            AgedFromUs = token.ExpiresUs,
            TokenId = token.Id,
            Camera = token.Order.Camera,
            FromUs = token.Order.FromUs,
            ToUs = token.Order.ToUs,
            ReceiptId = token.Order.ReceiptId,
            ReasonCode = token.Order.ReasonCode,
            UserId = token.Order.UserId,
            UserName = token.Order.UserName,
        };

    public Task<bool> AddAsync(AuditEntry entry, CancellationToken ct) =>
        database.WriteAsync((_, transaction) => AddAsync(transaction, entry), ct);

    /// <summary>
    /// Each opening of the player is a row. A view is hundreds of requests, any of which could be made without that, so the
    /// others make a row unless their address has one for these ten minutes.
    /// </summary>
    public async Task AddViewAsync(AuditEntry entry, bool opening, CancellationToken ct)
    {
        var first = entry with { Id = $"{entry.TokenId}-{entry.Action}-{entry.AtUs / ViewUs}-{entry.Address}" };
        if (!await AddAsync(first, ct) && opening)
            await AddAsync(entry, ct);
    }

    public Task CompleteAsync(AuditEntry download, string sha256, long sizeBytes, CancellationToken ct) => database.ExecuteAsync(
        "UPDATE clip_audit SET sha256 = @sha256, size_bytes = @sizeBytes WHERE id = @Id",
        new
        {
            download.Id,
            sha256,
            sizeBytes,
        },
        ct);

    public Task ForgetAsync(long agedBeforeUs, CancellationToken ct) => database.ExecuteAsync(
        "DELETE FROM clip_audit WHERE id IN (SELECT id FROM clip_audit WHERE aged_from_us < @agedBeforeUs LIMIT 20000)",
        new { agedBeforeUs },
        ct);

    /// <summary>Newest first.</summary>
    public async Task<List<AuditEntry>> SearchAsync(AuditQuery query, CancellationToken ct)
    {
        List<string> conditions = [];
        var values = new DynamicParameters();
        void Where(string condition, object? value)
        {
            if (value is null)
                return;
            values.Add($"p{conditions.Count}", value);
            conditions.Add(condition.Replace("?", $"@p{conditions.Count}", StringComparison.Ordinal));
        }

        Where("store = ?", $"{query.Store}");
        foreach (var (column, value) in query.Exact)
            Where($"{column} = ?", value);
        Where("at_us >= ?", query.FromUs);
        Where("at_us < ?", query.ToUs);
        Where("(at_us, id) < (SELECT at_us, id FROM clip_audit WHERE id = ?)", query.Before);
        Where(
            """
            LOWER(COALESCE(receipt_id, '') || ' ' || COALESCE(reason_code, '') || ' ' || COALESCE(user_id, '') || ' '
                || COALESCE(user_name, '')) LIKE LOWER(?) ESCAPE '!'
            """,
            query.Text is null
                ? null
                : $"%{string.Concat(query.Text.Select(each => each is '%' or '_' or '!' ? $"!{each}" : $"{each}"))}%");
        var sql =
            $"SELECT * FROM clip_audit WHERE {string.Join(" AND ", conditions)} ORDER BY at_us DESC, id DESC LIMIT {query.Limit}";
        return [.. await database.QueryAsync<AuditEntry>(sql, values, ct)];
    }
}
