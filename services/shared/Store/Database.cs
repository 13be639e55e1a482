using System.Data.Common;
using Dapper;
using Egret.Platform;

namespace Egret.Store;

/// <summary>
/// SQLite or PostgreSQL, for use with Dapper (<c>start_us</c> maps to <c>StartUs</c>). It is migrated at first use.
/// Only SQLite runs writers one at a time: what must not race goes into one statement, or a unique key.
/// </summary>
public abstract class Database : IDisposable
{
    private readonly ConcurrencyGate migrating = new();
    private volatile bool migrated;

    static Database() => DefaultTypeMap.MatchNamesWithUnderscores = true;

    /// <summary>Whether an error means that the database cannot be used just now.</summary>
    public static bool IsOutage(Exception error) => error is DbException or UserErrorException;

    /// <summary>A pooled connection for reading. Dispose it soon.</summary>
    /// <exception cref="UserErrorException">The database cannot be opened, or has a newer format.</exception>
    public async Task<DbConnection> OpenAsync(CancellationToken ct)
    {
        if (!migrated)
            await MigrateOnceAsync(ct);
        return await ConnectAsync(ct);
    }

    public async Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read, CancellationToken ct)
    {
        await using var connection = await OpenAsync(ct);
        return await read(connection);
    }

    public Task<IEnumerable<T>> QueryAsync<T>(string sql, object? parameters, CancellationToken ct) =>
        ReadAsync(connection => connection.QueryAsync<T>(sql, parameters), ct);

    /// <summary>The only row, or the only value. The type's default if there is none.</summary>
    public Task<T?> FindAsync<T>(string sql, object? parameters, CancellationToken ct) =>
        ReadAsync(connection => connection.QuerySingleOrDefaultAsync<T>(sql, parameters), ct);

    /// <summary>Runs <paramref name="write"/> in one transaction, which it must pass to each command.</summary>
    public virtual async Task<T> WriteAsync<T>(Func<DbConnection, DbTransaction, Task<T>> write, CancellationToken ct)
    {
        await using var connection = await OpenAsync(ct);
        await using var transaction = await connection.BeginTransactionAsync(ct);
        var result = await write(connection, transaction);
        await transaction.CommitAsync(CancellationToken.None);
        return result;
    }

    /// <summary>
    /// Runs one statement, once for each item if <paramref name="parameters"/> is a list. Returns the rows changed.
    /// </summary>
    public Task<int> ExecuteAsync(string sql, object? parameters, CancellationToken ct) =>
        WriteAsync((connection, transaction) => connection.ExecuteAsync(sql, parameters, transaction), ct);

    public void Dispose()
    {
        ClosePool();
        GC.SuppressFinalize(this);
    }

    private protected abstract Task<DbConnection> ConnectAsync(CancellationToken ct);

    private protected abstract Task MigrateAsync(CancellationToken ct);

    private protected abstract void ClosePool();

    private protected void MigrateAtNextUse() => migrated = false;

    private async Task MigrateOnceAsync(CancellationToken ct)
    {
        using var turn = await migrating.EnterAsync(ct);
        if (!migrated)
            await MigrateAsync(ct);
        migrated = true;
    }
}
