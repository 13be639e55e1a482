using System.Security.Cryptography;
using Dapper;
using Microsoft.Data.Sqlite;

namespace Egret.Host.Tests.Import;

/// <summary>A folder as a running Frigate keeps it: its newest rows are still in the write-ahead log.</summary>
internal sealed class FrigateSite : IDisposable
{
    /// <summary>2025-06-01 11:59:50 UTC, so that the footage crosses into another hour.</summary>
    public const long Start = 1_748_779_190;

    private readonly TempFolder folder = new();
    private readonly SqliteConnection database;

    /// <param name="version">The minor version, from 12.</param>
    public FrigateSite(int version)
    {
        Media = Directory.CreateDirectory(folder.PathOf(version > 12 ? "my frigate/storage" : "my frigate")).FullName;
        Directory.CreateDirectory(Path.Combine(Media, "clips"));
        var config = Directory.CreateDirectory(version > 12 ? Path.Combine(Root, "config") : Media).FullName;
        database = new($"Data Source={config}/frigate.db;Pooling=false");
        database.Open();
        database.Execute($"""
            PRAGMA journal_mode = WAL;
            CREATE TABLE event (
                id VARCHAR(30) PRIMARY KEY, label VARCHAR(20), camera VARCHAR(20), start_time DATETIME, end_time DATETIME,
                top_score REAL, zones JSON, thumbnail TEXT, has_clip INTEGER DEFAULT 1, has_snapshot INTEGER DEFAULT 1,
                region JSON, box JSON, retain_indefinitely INTEGER DEFAULT 0,
                sub_label VARCHAR(100) {(version > 12 ? ", data JSON" : "")});
            CREATE TABLE recordings (
                id VARCHAR(30) PRIMARY KEY, camera VARCHAR(20), path VARCHAR(255), start_time DATETIME, end_time DATETIME,
                duration REAL, motion INTEGER, objects INTEGER);
            """);
        if (version >= 14)
        {
            database.Execute($"""
                CREATE TABLE reviewsegment (
                    id VARCHAR(30) PRIMARY KEY, camera VARCHAR(20), start_time DATETIME, end_time DATETIME, severity VARCHAR(30),
                    data JSON {(version < 16 ? ", has_been_reviewed INTEGER" : "")})
                """);
        }

        if (version >= 16)
        {
            database.Execute(
                "CREATE TABLE userreviewstatus (user_id VARCHAR(30), review_segment_id VARCHAR(30), has_been_reviewed INTEGER)");
        }
    }

    public string Root => folder.PathOf("my frigate");

    public string Media { get; }

    public string Data => folder.PathOf("data");

    public void Execute(string sql, object? parameters = null) => database.Execute(sql, parameters);

    /// <summary>Records as Frigate does, in segments of 3.6 s, each of which it times to the whole second.</summary>
    /// <returns>The files.</returns>
    public async Task<List<string>> RecordAsync(string camera, long start, int segments, string encoder)
    {
        var cache = Directory.CreateDirectory(folder.PathOf($"cache-{camera}-{start}")).FullName;
        var cuts = string.Join(',', Enumerable.Range(1, segments).Select(index => index * 36));
        await FfmpegAsync(
            $"-f lavfi -i testsrc2=s=160x120:r=10 -f lavfi -i sine -t {segments * 36}00ms {encoder} -g 12 -sc_threshold 0 " +
            $"-f segment -segment_frames {cuts} -reset_timestamps 1 {cache}/%03d.mp4");
        return [.. Directory.GetFiles(cache).Order().Select((file, index) =>
        {
            var time = start + (long)(index * 3.6);
            var utc = DateTimeOffset.FromUnixTimeSeconds(time);
            var name = FormattableString.Invariant($"recordings/{utc:yyyy-MM-dd/HH}/{camera}/{utc:mm.ss}.mp4");
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(Media, name))!);
            File.Move(file, Path.Combine(Media, name));
            Execute(
                "INSERT INTO recordings VALUES (@name, @camera, '/media/frigate/' || @name, @time, @time + 3.6, 3.6, @motion, 0)",
                new { name, camera, time, motion = index == 1 ? 7 : 0 });
            return Path.Combine(Media, name);
        })];
    }

    /// <returns>Its bytes.</returns>
    public async Task<byte[]> PictureAsync(string name, string size)
    {
        var made = folder.PathOf(Guid.NewGuid() + Path.GetExtension(name));
        await FfmpegAsync($"-f lavfi -i testsrc2=s={size} -frames:v 1 {made}");
        var path = Path.Combine(Media, "clips", name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.Move(made, path);
        return await File.ReadAllBytesAsync(path);
    }

    /// <summary>Each entry with its time and contents.</summary>
    public List<string> Fingerprint() =>
    [
        .. Directory.GetFileSystemEntries(Root, "*", SearchOption.AllDirectories).Order().Select(path =>
            $"{path} {File.GetLastWriteTimeUtc(path):O} " +
            $"{(File.Exists(path) ? Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path))) : "")}"),
    ];

    /// <summary>As Frigate stopping would, this leaves no log beside the database.</summary>
    public void Stop() => database.Close();

    public ChildProcess StartImport() => new(Repository.Egret, ["import", "frigate", Root, "--data", Data]);

    public async Task<(int Code, string Log)> ImportAsync()
    {
        using var import = StartImport();
        return (await import.WaitForExitAsync(), import.Log);
    }

    public void Dispose()
    {
        database.Dispose();
        folder.Dispose();
    }

    private static Task<string> FfmpegAsync(string arguments) =>
        ChildProcess.RunAsync(Prerequisite.Program("ffmpeg"), ["-v", "error", .. arguments.Split(' ')]);
}
