using Egret.Contracts;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;
using Egret.Store;

namespace Egret.Recorder.Index;

internal sealed record IndexedHour(long Volume, HourKey Key, long SizeBytes, long JournalBytes);

/// <summary>Questions to the index. Each that takes a range reads only that range's rows.</summary>
internal sealed class IndexReader(IndexFile index, RecentChanges changes)
{
    private const string Overlapping =
        "camera = @camera AND start_us >= @earliestUs AND start_us < @endUs AND end_us > @startUs";

    private bool damaged;

    /// <summary>Whether a question has met damage since this was last asked.</summary>
    public bool TakeDamage() => Interlocked.Exchange(ref damaged, false);

    public void NoteDamage()
    {
        damaged = true;
        changes.Wakeup.Set();
    }

    public async Task<List<Recording>> RecordingsAsync(long volume, string camera, long startUs, long endUs, CancellationToken ct)
    {
        var rows = await QueryAsync<(long StartUs, long Run, long EndUs, long SizeBytes, byte[] Totals)>(
            $"SELECT start_us, run, end_us, size_bytes, totals FROM recordings WHERE {Overlapping} AND volume = @volume",
            new { volume, camera, startUs, endUs, earliestUs = startUs - RecordingKey.LongestUs },
            ct);
        return [.. rows.Select(row => new Recording(
            new(camera, row.StartUs, row.Run), row.EndUs, row.SizeBytes, SampleTotals.Parser.ParseFrom(row.Totals)))];
    }

    /// <summary>On any volume, mounted or not.</summary>
    public async Task<bool> HasFootageAsync(string camera, long startUs, long endUs, CancellationToken ct) =>
        (await QueryAsync<long>(
            $"SELECT 1 FROM recordings WHERE {Overlapping} LIMIT 1",
            new { camera, startUs, endUs, earliestUs = startUs - RecordingKey.LongestUs },
            ct)).Any();

    /// <summary>Files grouped by the period in which they start.</summary>
    public Task<IEnumerable<(long StartUs, long RecordedUs)>> RecordedAsync(
        long volume, string camera, long periodUs, long beforeUs, CancellationToken ct) =>
        QueryAsync<(long, long)>(
            """
            SELECT start_us / @periodUs * @periodUs, SUM(end_us - start_us) FROM recordings
            WHERE camera = @camera AND volume = @volume AND start_us < @beforeUs GROUP BY 1
            """,
            new { volume, camera, periodUs, beforeUs },
            ct);

    public async Task<Activity> ActivityAsync(string camera, long startUs, long endUs, CancellationToken ct) => new(
        await QueryAsync<ActivityMinute>(
            """
            SELECT start_us, analysed, motion, objects, alert, detection FROM activity
            WHERE camera = @camera AND start_us > @earliestUs AND start_us < @endUs
            """,
            new { camera, earliestUs = startUs - Us.Minute, endUs },
            ct));

    /// <summary>In the order in which they were noted, so that of two with one start the later is right.</summary>
    public async Task<IEnumerable<Gap>> GapsAsync(string camera, long startUs, long endUs, CancellationToken ct)
    {
        var rows = await QueryAsync<(long StartUs, long EndUs, int Cause, string Reason)>(
            """
            SELECT start_us, end_us, cause, reason FROM gaps
            WHERE camera = @camera AND hour_us > @earliestUs AND start_us < @endUs ORDER BY hour_us
            """,
            new { camera, earliestUs = startUs - Us.Hour - RecordingKey.LongestUs, endUs },
            ct);
        return rows.Select(row => new Gap(row.StartUs, row.EndUs, (GapCause)row.Cause, row.Reason));
    }

    public async Task<List<IndexedHour>> HoursAsync(CancellationToken ct)
    {
        var rows = await QueryAsync<(long Volume, string Camera, long StartUs, long SizeBytes, long JournalBytes)>(
            "SELECT volume, camera, start_us, size_bytes, journal_bytes FROM hours", null, ct);
        return [.. rows.Select(row =>
            new IndexedHour(row.Volume, new(row.Camera, row.StartUs), row.SizeBytes, row.JournalBytes))];
    }

    /// <summary>Null if the index has never heard of the hour.</summary>
    public async Task<long?> JournalBytesAsync(long volume, HourKey hour, CancellationToken ct) =>
        (await QueryAsync<long?>(
            "SELECT journal_bytes FROM hours WHERE volume = @volume AND camera = @Camera AND start_us = @StartUs",
            new { volume, hour.Camera, hour.StartUs },
            ct)).SingleOrDefault();

    /// <summary>For each camera with footage: all its bytes, its first file's start, and the bytes since a time.</summary>
    public Task<IEnumerable<(string Camera, long SizeBytes, long OldestUs, long RecentBytes)>> UseAsync(
        long volume, long sinceUs, CancellationToken ct) =>
        QueryAsync<(string, long, long, long)>(
            """
            SELECT camera, size_bytes,
                COALESCE(
                    (SELECT start_us FROM recordings r WHERE r.camera = h.camera AND volume = @volume ORDER BY start_us LIMIT 1),
                    hour_us),
                (SELECT COALESCE(SUM(r.size_bytes), 0) FROM recordings r
                    WHERE r.camera = h.camera AND start_us >= @sinceUs AND volume = @volume)
            FROM (SELECT camera, SUM(size_bytes) AS size_bytes, MIN(start_us) AS hour_us FROM hours
                WHERE volume = @volume AND size_bytes > 0 GROUP BY camera) h
            """,
            new { volume, sinceUs },
            ct);

    public async Task<bool> IsSoundAsync(CancellationToken ct) =>
        (await QueryAsync<string>("PRAGMA integrity_check(1)", null, ct)).Single() == "ok";

    private async Task<IEnumerable<T>> QueryAsync<T>(string sql, object? parameters, CancellationToken ct)
    {
        try
        {
            return await index.Database.QueryAsync<T>(sql, parameters, ct);
        }
        catch (Exception error) when (SqliteDatabase.IsDamage(error))
        {
            NoteDamage();
            throw;
        }
    }
}
