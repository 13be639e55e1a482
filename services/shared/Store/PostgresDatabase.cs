using System.Data.Common;
using System.Net.Sockets;
using Dapper;
using Egret.Platform;
using Npgsql;

namespace Egret.Store;

/// <param name="patience">How long connecting and each command may take, where the usual half minute is too long.</param>
public sealed class PostgresDatabase(PostgresAddress address, IEnumerable<Schema> schemas, TimeSpan? patience = null) : Database
{
    // The number spells "egret". A replica that freezes while it migrates must not keep the others out for ever.
    private const string MigrationLock =
        "SET LOCAL idle_in_transaction_session_timeout = '30s'; SELECT pg_advisory_xact_lock(435527247220)";

    private readonly NpgsqlDataSource source = address.Connect(patience);
    private bool opened;

    /// <summary>For a thread of its own, which must not wait for the thread pool once the tables are there.</summary>
    public DbConnection Open(CancellationToken ct)
    {
        if (!opened)
            OpenAsync(ct).GetAwaiter().GetResult().Dispose();
        opened = true;
        try
        {
            return source.OpenConnection();
        }
        catch (Exception error) when (error is NpgsqlException or SocketException or TimeoutException)
        {
            throw Unusable(error);
        }
    }

    private protected override void ClosePool() => source.Dispose();

    private protected override async Task<DbConnection> ConnectAsync(CancellationToken ct)
    {
        try
        {
            return await source.OpenConnectionAsync(ct);
        }
        catch (Exception error) when (error is NpgsqlException or SocketException or TimeoutException)
        {
            throw Unusable(error);
        }
    }

    private protected override async Task MigrateAsync(CancellationToken ct)
    {
        await using var connection = await ConnectAsync(ct);
        try
        {
            // Even IF NOT EXISTS fails when two sessions create a table at once.
            await using (var transaction = await connection.BeginTransactionAsync(ct))
            {
                await connection.ExecuteAsync($"{MigrationLock}; {Schema.Versions}", transaction: transaction);
                await transaction.CommitAsync(ct);
            }

            foreach (var schema in schemas)
                await schema.MigrateAsync(connection, address.ToString(), MigrationLock);
        }
        catch (NpgsqlException error)
        {
            throw Unusable(error);
        }
    }

    private UserErrorException Unusable(Exception error) => new(
        error is PostgresException refusal
            ? $"{address} refused: {refusal.MessageText}. Check EGRET_POSTGRES, and the user's rights."
            : $"{address} cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}. Check that it is running.",
        error);
}
