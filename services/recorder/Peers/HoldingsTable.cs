using Dapper;
using Egret.Recorder.Footage;
using Egret.Recorder.Storage;
using Egret.Store;
using Google.Protobuf;

namespace Egret.Recorder.Peers;

/// <summary>What one volume holds of one camera's hour.</summary>
/// <param name="Recorder">The last to have had the volume.</param>
/// <param name="Mounted">False once that recorder has another in its place.</param>
internal sealed record Holding(long Volume, string Recorder, bool Mounted, long HourUs, List<Interval> Stretches);

/// <summary>The cluster's index: which volume has footage of which times. Each recorder's own index has the files.</summary>
internal sealed class HoldingsTable(Database database)
{
    public static Schema Schema { get; } = new("holdings",
    [
        """
        CREATE TABLE volumes (id BIGINT PRIMARY KEY, recorder TEXT NOT NULL, mounted BIGINT NOT NULL, listed BIGINT NOT NULL);
        CREATE TABLE holdings (
            camera TEXT NOT NULL, hour_us BIGINT NOT NULL, volume BIGINT NOT NULL REFERENCES volumes ON DELETE CASCADE,
            size_bytes BIGINT NOT NULL, bounds BYTEA NOT NULL,
            PRIMARY KEY (camera, hour_us, volume));
        CREATE INDEX holdings_by_volume ON holdings (volume);
        CREATE TABLE keep_marks (id TEXT PRIMARY KEY, body BYTEA);
        """,
    ]);

    /// <summary>With footage that touches the range.</summary>
    public async Task<List<Holding>> FindAsync(string camera, long startUs, long endUs, CancellationToken ct)
    {
        var rows = await database.ReadAsync(
            db => db.QueryAsync<(long Volume, string Recorder, long Mounted, long HourUs, byte[] Bounds)>(new CommandDefinition(
                """
                SELECT volume, recorder, mounted, hour_us, bounds FROM holdings JOIN volumes ON id = volume
                WHERE camera = @camera AND hour_us > @earliestUs AND hour_us < @endUs
                """,
                new { camera, earliestUs = startUs - Us.Hour - RecordingKey.LongestUs, endUs },
                cancellationToken: ct)),
            ct);
        return
        [
            .. rows.Select(row => new Holding(
                row.Volume,
                row.Recorder,
                row.Mounted != 0,
                row.HourUs,
                [
                    .. HourBounds.Parser.ParseFrom(row.Bounds).Us.Chunk(2).Select(pair => new Interval(pair[0], pair[1]))
                        .Where(stretch => stretch.Overlaps(startUs, endUs)),
                ])).Where(holding => holding.Stretches.Count > 0),
        ];
    }

    /// <summary>Says that a recorder has this volume, and no longer any other.</summary>
    public Task MountAsync(long volume, string recorder, CancellationToken ct) => database.ExecuteAsync(
        """
        UPDATE volumes SET mounted = 0 WHERE recorder = @recorder;
        INSERT INTO volumes VALUES (@volume, @recorder, 1, 0) ON CONFLICT (id) DO UPDATE SET recorder = @recorder, mounted = 1
        """,
        new { volume, recorder },
        ct);

    /// <summary>Says that a volume has footage which is not listed yet.</summary>
    public Task ExpectAsync(long volume, string name, CancellationToken ct) => database.ExecuteAsync(
        "INSERT INTO volumes VALUES (@volume, @name, 0, 0) ON CONFLICT DO NOTHING", new { volume, name }, ct);

    public Task MarkListedAsync(long volume, CancellationToken ct) =>
        database.ExecuteAsync("UPDATE volumes SET listed = 1 WHERE id = @volume", new { volume }, ct);

    public async Task<bool> AllListedAsync(CancellationToken ct) =>
        await database.FindAsync<long>("SELECT COUNT(*) FROM volumes WHERE listed = 0", null, ct) == 0;

    /// <summary>Returns how many volumes were forgotten.</summary>
    public Task<int> ForgetAsync(string recorder, bool mountedToo, CancellationToken ct) => database.ExecuteAsync(
        "DELETE FROM volumes WHERE recorder = @recorder AND mounted <= @most", new { recorder, most = mountedToo ? 1 : 0 }, ct);

    public async Task<Dictionary<HourKey, long>> SizesAsync(long volume, CancellationToken ct) =>
        (await database.QueryAsync<(string Camera, long HourUs, long SizeBytes)>(
            "SELECT camera, hour_us, size_bytes FROM holdings WHERE volume = @volume", new { volume },
            ct)).ToDictionary(row => new HourKey(row.Camera, row.HourUs), row => row.SizeBytes);

    public Task SaveAsync(long volume, HourKey hour, long sizeBytes, IReadOnlyList<Interval> stretches, CancellationToken ct)
    {
        var bounds = new HourBounds { Us = { stretches.SelectMany(each => (long[])[each.StartUs, each.EndUs]) } }.ToByteArray();
        return database.ExecuteAsync(
            stretches.Count == 0
                ? "DELETE FROM holdings WHERE camera = @Camera AND hour_us = @StartUs AND volume = @volume"
                : """
                  INSERT INTO holdings VALUES (@Camera, @StartUs, @volume, @sizeBytes, @bounds)
                  ON CONFLICT (camera, hour_us, volume) DO UPDATE SET size_bytes = @sizeBytes, bounds = @bounds
                  """,
            new { hour.Camera, hour.StartUs, volume, sizeBytes, bounds },
            ct);
    }
}
