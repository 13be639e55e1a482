using System.Data.Common;
using Dapper;
using Egret.Platform;

namespace Egret.Store;

/// <summary>
/// The tables of one feature. Migration N is at index N - 1. A released migration is never edited: add another.
/// Write SQL that both SQLite and PostgreSQL take (BIGINT, DOUBLE PRECISION, TEXT, ON CONFLICT).
/// </summary>
public sealed record Schema(string Name, IReadOnlyList<string> Migrations)
{
    internal const string Versions = "CREATE TABLE IF NOT EXISTS schemas (name TEXT PRIMARY KEY, version BIGINT NOT NULL)";

    /// <param name="takeLock">Keeps other processes from migrating until the transaction ends.</param>
    internal async Task MigrateAsync(DbConnection connection, string path, string takeLock)
    {
        if (await VersionAsync(connection, null, path) == Migrations.Count)
            return;

        // The version is read again under the write lock, since another process may be migrating too.
        await using var transaction = await connection.BeginTransactionAsync();
        await connection.ExecuteAsync(takeLock, transaction: transaction);
        foreach (var migration in Migrations.Skip(await VersionAsync(connection, transaction, path)))
            await connection.ExecuteAsync(migration, transaction: transaction, commandTimeout: 3600);
        await connection.ExecuteAsync(
            "INSERT INTO schemas VALUES (@Name, @Count) ON CONFLICT (name) DO UPDATE SET version = excluded.version",
            new { Name, Migrations.Count },
            transaction);
        await transaction.CommitAsync();
    }

    private async Task<int> VersionAsync(DbConnection connection, DbTransaction? transaction, string path)
    {
        var version = await connection.ExecuteScalarAsync<int>(
            "SELECT version FROM schemas WHERE name = @Name", new { Name }, transaction);
        return version <= Migrations.Count
            ? version
            : throw new UserErrorException(
                $"{path} was written by a newer Egret (its {Name} have format {version}; this version reads up to " +
                $"{Migrations.Count}). Upgrade Egret.");
    }
}
