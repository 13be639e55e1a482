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

internal sealed record Session(string Name, string Role, long ExpiresUs, string? Cameras = null)
{
    public Grant Grant => new(Role, Cameras);
}

/// <summary>Accounts and their sessions. Only hashes are stored, so a copy of the database signs nobody in.</summary>
internal sealed class AccountStore(Database database)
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
    ]);

    public static string HashOf(string token) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    public Task<Account?> FindAsync(string name, CancellationToken ct) =>
        database.ReadAsync(db => db.QuerySingleOrDefaultAsync<Account>($"{Select} WHERE name = @name", new { name }), ct);

    public Task<IEnumerable<Account>> ListAsync(CancellationToken ct) =>
        database.ReadAsync(db => db.QueryAsync<Account>($"{Select} ORDER BY name"), ct);

    /// <summary>Adds the account, or replaces its password and ends its sessions.</summary>
    public Task SaveAsync(Account account, CancellationToken ct) => database.ExecuteAsync(
        """
        INSERT INTO accounts VALUES (@Name, @Role, @PasswordHash, @Cameras)
        ON CONFLICT (name) DO UPDATE SET password_hash = excluded.password_hash;
        DELETE FROM sessions WHERE name = @Name
        """,
        account,
        ct);

    /// <summary>Returns false if there is one of that name, as when another gateway was first.</summary>
    public async Task<bool> AddAsync(Account account, CancellationToken ct) =>
        await database.ExecuteAsync(
            "INSERT INTO accounts VALUES (@Name, @Role, @PasswordHash, @Cameras) ON CONFLICT DO NOTHING", account, ct) > 0;

    /// <summary>Ends its sessions too.</summary>
    public Task SetPasswordAsync(string name, string hash, CancellationToken ct) => database.ExecuteAsync(
        "UPDATE accounts SET password_hash = @hash WHERE name = @name; DELETE FROM sessions WHERE name = @name",
        new { name, hash },
        ct);

    /// <summary>Who is no longer an admin loses the tokens that they made, of which they may have copies.</summary>
    public Task SetGrantAsync(string name, Grant grant, CancellationToken ct) => database.ExecuteAsync(
        """
        UPDATE accounts SET role = @Role, cameras = @Cameras WHERE name = @name;
        DELETE FROM api_tokens WHERE created_by = @name AND @Role <> 'admin'
        """,
        new { name, grant.Role, grant.Cameras },
        ct);

    /// <summary>With its sessions, and the tokens that it made.</summary>
    public Task DeleteAsync(string name, CancellationToken ct) => database.ExecuteAsync(
        "DELETE FROM accounts WHERE name = @name; DELETE FROM api_tokens WHERE created_by = @name", new { name }, ct);

    public Task AddSessionAsync(string token, Session session, CancellationToken ct) => database.ExecuteAsync(
        """
        INSERT INTO sessions VALUES (@Hash, @Name, @ExpiresUs);
        DELETE FROM sessions WHERE name = @Name AND token_hash NOT IN
            (SELECT token_hash FROM sessions WHERE name = @Name ORDER BY expires_us DESC LIMIT @MaxSessionsPerAccount)
        """,
        new { Hash = HashOf(token), session.Name, session.ExpiresUs, MaxSessionsPerAccount },
        ct);

    public Task<Session?> FindSessionAsync(string token, long nowUs, CancellationToken ct) => database.ReadAsync(
        db => db.QuerySingleOrDefaultAsync<Session>(
            """
            SELECT name, role, expires_us, cameras FROM sessions JOIN accounts USING (name)
            WHERE token_hash = @Hash AND expires_us > @nowUs
            """,
            new { Hash = HashOf(token), nowUs }),
        ct);

    public Task EndSessionAsync(string token, CancellationToken ct) =>
        database.ExecuteAsync("DELETE FROM sessions WHERE token_hash = @Hash", new { Hash = HashOf(token) }, ct);
}
