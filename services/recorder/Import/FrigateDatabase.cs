using Egret.Platform;
using Microsoft.Data.Sqlite;

namespace Egret.Recorder.Import;

/// <summary>
/// A private copy of <c>frigate.db</c>. SQLite writes beside a database even to read it, unless it is told to ignore the
/// write-ahead log, which holds the newest rows.
/// </summary>
internal sealed class FrigateDatabase : IDisposable
{
    private const int Attempts = 5;

    private readonly SqliteConnection connection;
    private readonly string folder;

    /// <param name="folder">For the copy. It is emptied first, and deleted at the end.</param>
    public FrigateDatabase(string source, string folder)
    {
        this.folder = folder;
        var copy = Path.Combine(folder, "frigate.db");
        connection = new(new SqliteConnectionStringBuilder { DataSource = copy, Pooling = false }.ToString());
        try
        {
            Copy(source, copy);
            connection.Open();
            if (!Has("event"))
            {
                throw new UserErrorException(
                    $"{source} has no table of events, so it is not Frigate's. Name frigate.db with --database.");
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public bool Has(string table) => Rows($"SELECT name FROM pragma_table_info('{table}')").Any();

    /// <summary>Each version has other columns, so they are taken by name.</summary>
    public IEnumerable<FrigateRow> Rows(string sql, string? parameter = null)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddWithValue("@value", parameter ?? "");
        using var reader = command.ExecuteReader();
        while (reader.Read())
        {
            yield return new(Enumerable.Range(0, reader.FieldCount).Where(column => !reader.IsDBNull(column))
                .ToDictionary(reader.GetName, reader.GetValue));
        }
    }

    public void Dispose()
    {
        connection.Dispose();
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
    }

    // A running Frigate only appends to the log, until it moves the log into the file. If it did not, the two fit.
    private void Copy(string source, string copy)
    {
        var real = File.ResolveLinkTarget(source, returnFinalTarget: true)?.FullName ?? source;
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            if (Directory.Exists(folder))
                Directory.Delete(folder, recursive: true);
            Directory.CreateDirectory(folder);
            var before = File.GetLastWriteTimeUtc(real);
            foreach (var suffix in ((string[])["", "-wal", "-journal"]).Where(suffix => File.Exists(real + suffix)))
            {
                // Not File.Copy, which would bring along a mode that forbids writing.
                using var from = new FileStream(
                    real + suffix, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
                using var to = File.Create(copy + suffix);
                from.CopyTo(to);
            }

            if (File.GetLastWriteTimeUtc(real) == before)
                return;
        }

        throw new UserErrorException($"{source} keeps changing. Stop Frigate, and run this again.");
    }
}
