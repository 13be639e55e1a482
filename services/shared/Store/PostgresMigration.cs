using System.Data.Common;
using Dapper;
using Egret.Contracts;
using Egret.Store.Events;
using Npgsql;

namespace Egret.Store;

/// <summary>Copies an installation's state to PostgreSQL. What is there already stays, so it can be run again.</summary>
public static class PostgresMigration
{
    private const int BatchRows = 500;

    /// <returns>The rows added to each table. They are added in one transaction.</returns>
    public static Task<Dictionary<string, long>> CopyTablesAsync(
        SqliteDatabase from,
        PostgresDatabase to,
        CancellationToken ct) =>
        to.WriteAsync(
            async (target, _) =>
            {
                await using var source = await from.OpenAsync(ct);
                Dictionary<string, long> added = [];
                // A table is made after those that it refers to.
                var tables = await source.QueryAsync<string>(
                    """
                    SELECT name FROM sqlite_schema
                    WHERE type = 'table' AND name <> 'schemas' AND name NOT LIKE 'sqlite%' ORDER BY rowid
                    """);
                foreach (var table in tables)
                    added[table] = await CopyAsync(source, (NpgsqlConnection)target, table, ct);
                return added;
            },
            ct);

    /// <returns>The pictures copied.</returns>
    public static async Task<long> CopyPicturesAsync(
        SqliteDatabase from, FilePictures files, PostgresDatabase to, CancellationToken ct)
    {
        var (table, copied) = (new TablePictures(to), 0L);
        await using var source = await from.OpenAsync(ct);
        await foreach (var body in source.QueryUnbufferedAsync<byte[]>("SELECT body FROM events"))
        {
            var evt = Event.Parser.ParseFrom(body);
            foreach (var kind in Enum.GetValues<PictureKind>())
            {
                if (await files.ReadAsync(evt, kind, ct) is not { } jpeg)
                    continue;
                await table.SaveAsync(evt, kind, jpeg, ct);
                copied++;
            }
        }

        return copied;
    }

    private static async Task<long> CopyAsync(DbConnection source, NpgsqlConnection target, string table, CancellationToken ct)
    {
        await using var rows = await source.ExecuteReaderAsync($"SELECT * FROM \"{table}\"");
        var columns = Enumerable.Range(0, rows.FieldCount).ToList();
        var insert = $"INSERT INTO \"{table}\" ({string.Join(", ", columns.Select(i => $"\"{rows.GetName(i)}\""))}) " +
            $"VALUES ({string.Join(", ", columns.Select(i => $"${i + 1}"))}) ON CONFLICT DO NOTHING";
        for (var added = 0L; ;)
        {
            await using var batch = target.CreateBatch();
            while (batch.BatchCommands.Count < BatchRows && await rows.ReadAsync(ct))
            {
                var command = new NpgsqlBatchCommand(insert);
                columns.ForEach(i => command.Parameters.Add(new NpgsqlParameter { Value = rows.GetValue(i) }));
                batch.BatchCommands.Add(command);
            }

            if (batch.BatchCommands.Count > 0)
                added += await batch.ExecuteNonQueryAsync(ct);
            if (batch.BatchCommands.Count < BatchRows)
                return added;
        }
    }
}
