using System.Security.Cryptography;
using System.Text;
using Dapper;
using Egret.Store;

namespace Egret.Gateway.SignIn;

internal sealed record Account(string Name, string Role, string PasswordHash, string? Cameras = null)
{
    /// <summary>The account that always exists, and is always an admin.</summary>
    public const string Admin = "admin";

    public Grant Grant => new(Role, Cameras);
}

/// <param name="SignIn">Is the same for a session and its renewals, which all end at a sign-out.</param>
internal sealed record Session(string Name, string Role, long ExpiresUs, string SignIn, string? Cameras = null)
{
    public Grant Grant => new(Role, Cameras);
}

/// <summary>Accounts and their sessions. Only hashes are stored, so a copy of the database signs nobody in.</summary>
internal sealed class AccountStore(Database database, Revoker revoker)
{
    public const int MaxSessionsPerAccount = 1000;

    private const string Select = "SELECT name, role, password_hash, cameras FROM accounts";

    public static Schema Schema { get; } = new("accounts",
    [
        """
        CREATE TABLE accounts (name TEXT PRIMARY KEY, role TEXT NOT NULL, password_hash TEXT NOT NULL);
        CREATE TABLE sessions (
            token_hash TEXT PRIMARY KEY,
            name TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
            expires_us BIGINT NOT NULL);
        """,
        """
        ALTER TABLE accounts ADD COLUMN cameras TEXT;
        CREATE TABLE api_tokens (
            token_hash TEXT PRIMARY KEY,
            id TEXT NOT NULL UNIQUE,
            name TEXT NOT NULL,
            role TEXT NOT NULL,
            cameras TEXT,
            created_by TEXT NOT NULL,
            created_us BIGINT NOT NULL,
            expires_us BIGINT,
            used_us BIGINT);
        """,
        // Until now a token knew its maker by name alone. One whose maker was a token that is gone expires.
        """
        ALTER TABLE sessions ADD COLUMN sign_in TEXT NOT NULL DEFAULT '';
        ALTER TABLE api_tokens ADD COLUMN made_with TEXT;
        UPDATE api_tokens SET made_with = 'user:' || created_by WHERE created_by IN (SELECT name FROM accounts);
        UPDATE api_tokens SET made_with = (
            SELECT 'token:' || maker.id FROM api_tokens maker
            WHERE 'token:' || maker.name = api_tokens.created_by AND maker.role = 'admin'
                AND maker.created_us < api_tokens.created_us
            ORDER BY maker.created_us DESC LIMIT 1)
        WHERE created_by LIKE 'token:%';
        WITH RECURSIVE ended (id) AS (
            SELECT id FROM api_tokens WHERE created_by LIKE 'token:%' AND made_with IS NULL
            UNION SELECT later.id FROM api_tokens later JOIN ended ON later.made_with = 'token:' || ended.id)
        UPDATE api_tokens SET expires_us = created_us WHERE id IN (SELECT id FROM ended);
        """,
    ]);

    public static string HashOf(string token) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    public Task<Account?> FindAsync(string name, CancellationToken ct) =>
        database.FindAsync<Account>($"{Select} WHERE name = @name", new { name }, ct);

    public Task<IEnumerable<Account>> ListAsync(CancellationToken ct) =>
        database.QueryAsync<Account>($"{Select} ORDER BY name", null, ct);

    /// <summary>Adds the account, or replaces its password and ends its sessions.</summary>
    public Task<Revoked> SaveAsync(Account account, bool keepTokens, CancellationToken ct) => ChangeAsync(
        account.Name,
        """
        INSERT INTO accounts VALUES (@Name, @Role, @PasswordHash, @Cameras)
        ON CONFLICT (name) DO UPDATE SET password_hash = excluded.password_hash;
        DELETE FROM sessions WHERE name = @Name
        """,
        account,
        revokes: !keepTokens,
        ct);

    /// <summary>Returns false if there is one of that name, as when another gateway was first.</summary>
    public async Task<bool> AddAsync(Account account, CancellationToken ct) =>
        await database.ExecuteAsync(
            "INSERT INTO accounts VALUES (@Name, @Role, @PasswordHash, @Cameras) ON CONFLICT DO NOTHING", account, ct) > 0;

    /// <summary>Ends its sessions too.</summary>
    public Task<Revoked> SetPasswordAsync(string name, string hash, bool keepTokens, CancellationToken ct) => ChangeAsync(
        name,
        "UPDATE accounts SET password_hash = @hash WHERE name = @name; DELETE FROM sessions WHERE name = @name",
        new { name, hash },
        revokes: !keepTokens,
        ct);

    /// <summary>Who is no longer an admin loses what they made, of which they may have copies.</summary>
    public Task<Revoked> SetGrantAsync(string name, Grant grant, CancellationToken ct) => ChangeAsync(
        name,
        "UPDATE accounts SET role = @Role, cameras = @Cameras WHERE name = @name",
        new { name, grant.Role, grant.Cameras },
        revokes: grant.Role != Rights.AdminRole,
        ct);

    /// <summary>With its sessions, and all that it made.</summary>
    public Task<Revoked> DeleteAsync(string name, CancellationToken ct) =>
        ChangeAsync(name, "DELETE FROM accounts WHERE name = @name", new { name }, revokes: true, ct);

    public Task AddSessionAsync(string token, Session session, CancellationToken ct) => database.ExecuteAsync(
        """
        INSERT INTO sessions VALUES (@Hash, @Name, @ExpiresUs, @SignIn);
        DELETE FROM sessions WHERE name = @Name AND token_hash NOT IN
            (SELECT token_hash FROM sessions WHERE name = @Name ORDER BY expires_us DESC LIMIT @MaxSessionsPerAccount)
        """,
        new { Hash = HashOf(token), session.Name, session.ExpiresUs, session.SignIn, MaxSessionsPerAccount },
        ct);

    public Task<Session?> FindSessionAsync(string token, long nowUs, CancellationToken ct) => database.FindAsync<Session>(
        """
        SELECT name, role, expires_us, sign_in, cameras FROM sessions JOIN accounts USING (name)
        WHERE token_hash = @Hash AND expires_us > @nowUs
        """,
        new { Hash = HashOf(token), nowUs },
        ct);

    /// <summary>Ends the session, with all that it was renewed from or has been renewed to.</summary>
    public Task EndSignInAsync(string token, CancellationToken ct) => database.ExecuteAsync(
        "DELETE FROM sessions WHERE (name, sign_in) IN (SELECT name, sign_in FROM sessions WHERE token_hash = @Hash)",
        new { Hash = HashOf(token) },
        ct);

    private Task<Revoked> ChangeAsync(string name, string sql, object values, bool revokes, CancellationToken ct) =>
        database.WriteAsync(
            async (db, transaction) =>
            {
                await db.ExecuteAsync(sql, values, transaction);
                return revokes ? await revoker.EndMadeWithAsync(transaction, Revoker.IdOfUser(name)) : Revoked.Nothing;
            },
            ct);
}
