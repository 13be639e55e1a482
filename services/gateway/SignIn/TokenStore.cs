using System.Security.Cryptography;
using Dapper;
using Egret.Contracts;
using Egret.Platform;
using Egret.Store;

namespace Egret.Gateway.SignIn;

internal sealed class ApiToken
{
    /// <summary>The token's first characters, which are no secret.</summary>
    public required string Id { get; init; }

    public required string Name { get; init; }

    public required string Role { get; init; }

    public string? Cameras { get; init; }

    public required string CreatedBy { get; init; }

    public long CreatedUs { get; init; }

    public long? ExpiresUs { get; init; }

    public long? UsedUs { get; init; }

    public Grant Grant => new(Role, Cameras);
}

/// <summary>Tokens for programs. They are too long to guess, so a plain hash keeps them, and no throttle is needed.</summary>
internal sealed class TokenStore(Database database, Revoker revoker, TimeProvider clock)
{
    public const int MostTokens = 1000;

    private const string Prefix = "egt_";
    private const int IdLength = 12;
    private const int RandomLength = 56;
    private const string Columns = "id, name, role, cameras, created_by, created_us, expires_us, used_us";

    public static bool IsToken(string text) =>
        text.Length == Prefix.Length + RandomLength && text.StartsWith(Prefix, StringComparison.Ordinal);

    public async Task<(ApiToken Token, string Text)> CreateAsync(
        string name, Grant grant, Caller maker, TimeSpan? life, CancellationToken ct)
    {
        var (text, nowUs) = (Prefix + RandomNumberGenerator.GetHexString(RandomLength, lowercase: true), clock.NowUs());
        var wantedUs = nowUs + (long?)life?.TotalMicroseconds;
        var token = new ApiToken
        {
            Id = text[..IdLength],
            Name = name,
            Role = grant.Role,
            Cameras = grant.Cameras,
            CreatedBy = maker.Name,
            CreatedUs = nowUs,
            ExpiresUs = maker.Credential?.Limit(wantedUs) ?? wantedUs,
        };
        var values = new DynamicParameters(token);
        values.AddDynamicParams(new { Hash = AccountStore.HashOf(text), MadeWith = maker.Credential?.Id, MostTokens });
        var added = await database.ExecuteAsync(
            """
            INSERT INTO api_tokens (token_hash, id, name, role, cameras, created_by, created_us, expires_us, made_with)
            SELECT @Hash, @Id, @Name, @Role, @Cameras, @CreatedBy, @CreatedUs, @ExpiresUs, @MadeWith
            WHERE (SELECT COUNT(*) FROM api_tokens) < @MostTokens
            """,
            values,
            ct);
        return added > 0 ? (token, text) : throw HttpError.BadRequest($"There are {MostTokens} tokens already. Revoke some.");
    }

    public Task<IEnumerable<ApiToken>> ListAsync(CancellationToken ct) =>
        database.QueryAsync<ApiToken>($"SELECT {Columns} FROM api_tokens ORDER BY created_us DESC", null, ct);

    /// <summary>Finds a token that has not expired, and notes its use, to the minute.</summary>
    public async Task<ApiToken?> UseAsync(string text, CancellationToken ct)
    {
        var nowUs = clock.NowUs();
        var token = await database.FindAsync<ApiToken>(
            $"SELECT {Columns} FROM api_tokens WHERE token_hash = @Hash AND (expires_us IS NULL OR expires_us > @nowUs)",
            new { Hash = AccountStore.HashOf(text), nowUs },
            ct);
        if (token is null || nowUs - token.UsedUs < 60 * Microseconds.PerSecond)
            return token;
        try
        {
            await database.ExecuteAsync("UPDATE api_tokens SET used_us = @nowUs WHERE id = @Id", new { nowUs, token.Id }, ct);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            // A full disk must not lock programs out.
        }

        return token;
    }

    /// <summary>Ends it, and all that was made with it. Returns null if there is no such token.</summary>
    public Task<Revoked?> RevokeAsync(string id, CancellationToken ct) => database.WriteAsync(
        async (db, transaction) => await db.ExecuteAsync("DELETE FROM api_tokens WHERE id = @id", new { id }, transaction) > 0
            ? await revoker.EndMadeWithAsync(transaction, Revoker.IdOfToken(id))
            : null,
        ct);
}
