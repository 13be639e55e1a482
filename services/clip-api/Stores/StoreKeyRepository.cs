using System.Data.Common;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Dapper;
using Egret.ClipApi.Audit;
using Egret.ClipApi.Http;
using Egret.Contracts;
using Egret.Store;
using Row = (string Prefix, string Store, string Name, string Scopes, long CreatedUs, long? RevokedUs, long? ExpiresUs);

namespace Egret.ClipApi.Stores;

/// <param name="KeyPrefix">The public part, such as <c>csk_a1b2c3d4</c>.</param>
public sealed record StoreKey(
    string KeyPrefix,
    Guid StoreId,
    string Name,
    string Scopes,
    DateTime CreatedAt,
    DateTime? RevokedAt)
{
    /// <summary>That of the API token with which it was made. From then on it counts as revoked.</summary>
    internal long? ExpiresUs { get; init; }
}

/// <summary>
/// Stores' keys. Only hashes are kept, and every call looks its key up, so revoking takes effect at once everywhere.
/// </summary>
public sealed partial class StoreKeyRepository : IDerivedCredentials
{
    public const string ReadScope = "clips:read";

    private const int PrefixLength = 12;
    private const int MostPerStore = 1000;
    private const string Lower = "abcdefghijklmnopqrstuvwxyz0123456789";
    private const string Select = "SELECT prefix, store, name, scopes, created_us, revoked_us, expires_us FROM clip_keys";

    private readonly Database database;
    private readonly AuditLog audit;
    private readonly TimeProvider clock;

    internal StoreKeyRepository(Database database, AuditLog audit, TimeProvider clock) =>
        (this.database, this.audit, this.clock) = (database, audit, clock);

    public static bool IsWellFormed(string? key) => key is not null && Form().IsMatch(key);

    /// <returns>The key's record, and its whole text, which cannot be had again.</returns>
    public async Task<(StoreKey Key, string Text)> CreateAsync(
        Shop shop, string? name, string? scopes, Actor by, CancellationToken ct)
    {
        name = ClipJson.Text("name", name?.Trim(), 200) ?? throw ClipRefusal.Invalid("missing_name", "A key needs a name.");
        if (scopes is not (null or ReadScope))
            throw ClipRefusal.Invalid("unknown_scope", $"The only scope is {ReadScope}.");
        if ((await ListAsync(shop.Id, ct)).Count(key => key.RevokedAt is null) >= MostPerStore)
            throw new ClipRefusalException(409, "too_many_keys", $"A store may have {MostPerStore} keys. Revoke some.");

        // 22 of 62 characters hold 130 bits, so a fast hash is enough.
        var text = $"csk_{RandomNumberGenerator.GetString(Lower, 8)}_" +
            RandomNumberGenerator.GetString($"{Lower}ABCDEFGHIJKLMNOPQRSTUVWXYZ", 22);
        var (prefix, nowUs) = (text[..PrefixLength], clock.NowUs() / Microseconds.PerSecond * Microseconds.PerSecond);
        var store = $"{shop.Id}";
        await database.WriteAsync(
            async (db, transaction) =>
            {
                await db.ExecuteAsync(
                    "INSERT INTO clip_stores VALUES (@Id, @Body) ON CONFLICT DO NOTHING", StoreRepository.RowOf(shop),
                    transaction);
                await db.ExecuteAsync(
                    "INSERT INTO clip_keys VALUES (@prefix, @store, @name, @ReadScope, @hash, @nowUs, NULL, @Id, @ExpiresUs)",
                    new { prefix, store, name, ReadScope, hash = HashOf(text), nowUs, by.With?.Id, by.With?.ExpiresUs },
                    transaction);
                return await AuditLog.AddAsync(transaction, audit.Entry(shop.Id, "key_created", by) with { Detail = prefix });
            },
            ct);
        return (new(prefix, shop.Id, name, ReadScope, ClipJson.Utc(nowUs), null), text);
    }

    public Task<List<StoreKey>> ListAsync(Guid store, CancellationToken ct) =>
        QueryAsync("WHERE store = @store ORDER BY created_us, prefix", new { store = $"{store}" }, ct);

    public async Task<StoreKey?> FindAsync(string prefix, CancellationToken ct) =>
        (await QueryAsync("WHERE prefix = @prefix", new { prefix }, ct)).SingleOrDefault();

    public Task RevokeAsync(StoreKey key, Actor by, CancellationToken ct) =>
        database.WriteAsync((_, transaction) => RevokeAsync(transaction, key.KeyPrefix, key.StoreId, by), ct);

    public async Task<List<string>> EndAsync(DbTransaction transaction, IReadOnlyList<string> credentialIds)
    {
        List<string> names = [];
        foreach (var id in credentialIds)
        {
            await EndLinksAsync(transaction, id);
            foreach (var key in await transaction.Connection!.QueryAsync<(string Prefix, string Store, string Name)>(
                "SELECT prefix, store, name FROM clip_keys WHERE made_with = @id", new { id }, transaction))
            {
                if (await RevokeAsync(transaction, key.Prefix, new(key.Store), new("egret", "")))
                    names.Add(key.Name);
            }
        }

        return names;
    }

    /// <summary>Null unless this is the text of a key that is in force.</summary>
    internal async Task<StoreKey?> CheckAsync(string text, CancellationToken ct) => !IsWellFormed(text)
        ? null
        : (await QueryAsync(
            "WHERE prefix = @prefix AND hash = @hash", new { prefix = text[..PrefixLength], hash = HashOf(text) }, ct))
            .SingleOrDefault(key => key.RevokedAt is null);

    private static string HashOf(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    [GeneratedRegex(@"^csk_[a-z0-9]{8}_[A-Za-z0-9]{22}\z")]
    private static partial Regex Form();

    private async Task<bool> RevokeAsync(DbTransaction transaction, string prefix, Guid store, Actor by)
    {
        await EndLinksAsync(transaction, prefix);
        return await transaction.Connection!.ExecuteAsync(
                "UPDATE clip_keys SET revoked_us = @nowUs WHERE prefix = @prefix AND revoked_us IS NULL",
                new { prefix, nowUs = clock.NowUs() },
                transaction) > 0
            && await AuditLog.AddAsync(transaction, audit.Entry(store, "key_revoked", by) with { Detail = prefix });
    }

    private Task<int> EndLinksAsync(DbTransaction transaction, string credentialId) => transaction.Connection!.ExecuteAsync(
        """
        UPDATE clip_tokens SET revoked = 1 WHERE expires_us > @nowUs AND made_with = @credentialId;
        DELETE FROM clip_picture_passes WHERE made_with = @credentialId
        """,
        new { credentialId, nowUs = clock.NowUs() },
        transaction);

    private async Task<List<StoreKey>> QueryAsync(string clauses, object parameters, CancellationToken ct) =>
    [
        .. (await database.QueryAsync<Row>($"{Select} {clauses}", parameters, ct))
            .Select(row => new StoreKey(
                row.Prefix,
                new(row.Store),
                row.Name,
                row.Scopes,
                ClipJson.Utc(row.CreatedUs),
                (row.RevokedUs ?? (row.ExpiresUs <= clock.NowUs() ? row.ExpiresUs : null)) is { } us ? ClipJson.Utc(us) : null)
            {
                ExpiresUs = row.ExpiresUs,
            }),
    ];
}
