using System.Data.Common;
using Dapper;
using Egret.Platform;
using Microsoft.Data.Sqlite;

namespace Egret.Store;

/// <summary>One SQLite file in WAL mode, created at first use. Readers never wait for the writer.</summary>
public sealed class SqliteDatabase(string path, IEnumerable<Schema> schemas) : Database
{
    private readonly string connectionString = new SqliteConnectionStringBuilder
    {
        DataSource = path,
        ForeignKeys = true,
        DefaultTimeout = 10,
    }.ToString();

    // SQLite allows one writer, and makes the others sleep and retry on their threads; here they queue instead.
    private readonly ConcurrencyGate writer = new();

    public string Path => path;

    /// <summary>Whether an error means that the file is damaged, rather than busy or out of space.</summary>
    public static bool IsDamage(Exception error) =>
        (error as SqliteException ?? error.InnerException as SqliteException)?.SqliteErrorCode
            is SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB;

    public override async Task<T> WriteAsync<T>(Func<DbConnection, DbTransaction, Task<T>> write, CancellationToken ct)
    {
        using var turn = await writer.EnterAsync(ct);
        return await base.WriteAsync(write, ct);
    }

    /// <summary>Deletes the file. The next use starts an empty one.</summary>
    public void Delete()
    {
        ClosePool();
        foreach (var suffix in (string[])["-wal", "-shm", ""])
            File.Delete(path + suffix);
        MigrateAtNextUse();
    }

    private protected override void ClosePool()
    {
        using var connection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(connection);
    }

    private protected override async Task<DbConnection> ConnectAsync(CancellationToken ct)
    {
        var connection = new SqliteConnection(connectionString);
        try
        {
            await connection.OpenAsync(ct);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    private protected override async Task MigrateAsync(CancellationToken ct)
    {
        try
        {
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!);
            await using var connection = await ConnectAsync(ct);
            await connection.ExecuteAsync($"PRAGMA journal_mode = WAL; {Schema.Versions}");
            // Beginning a transaction takes the file's write lock.
            foreach (var schema in schemas)
                await schema.MigrateAsync(connection, path, takeLock: "SELECT 1");
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            var fix = IsDamage(error)
                ? "Restore it from a backup, or move it away."
                : "Check the folder's permissions and free space.";
            throw new UserErrorException($"The database {path} cannot be opened: {error.Message} {fix}", error);
        }
    }
}
