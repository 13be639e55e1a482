using System.Data.Common;
using Dapper;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;
using Google.Protobuf;

namespace Egret.Recorder.Index;

/// <summary>How the index differs from one hour's folder.</summary>
/// <param name="Journal">All its lines, if it has changed.</param>
internal sealed record HourUpdate(
    IndexedHour Hour, IReadOnlyList<Recording> Found, IReadOnlyList<RecordingKey> Gone, IReadOnlyList<JournalLine>? Journal);

internal sealed class IndexWriter(IndexFile index)
{
    public Task ApplyAsync(HourUpdate update, CancellationToken ct) => index.Database.WriteAsync(
        async (db, transaction) =>
        {
            var (volume, hour, sizeBytes, journalBytes) = update.Hour;
            await db.ExecuteAsync(
                "DELETE FROM recordings WHERE camera = @Camera AND start_us = @StartUs AND run = @Run",
                update.Gone.Select(key => new { key.Camera, key.StartUs, key.Run }),
                transaction);
            await db.ExecuteAsync(
                "REPLACE INTO recordings VALUES (@Camera, @StartUs, @Run, @volume, @EndUs, @SizeBytes, @Totals)",
                update.Found.Select(file => new
                {
                    hour.Camera,
                    file.StartUs,
                    file.Key.Run,
                    volume,
                    file.EndUs,
                    file.SizeBytes,
                    Totals = file.Totals.ToByteArray(),
                }),
                transaction);
            if (update.Journal is { } lines)
                await ApplyJournalAsync(db, transaction, hour, lines);
            return await db.ExecuteAsync(
                sizeBytes + journalBytes == 0
                    ? "DELETE FROM hours WHERE volume = @volume AND camera = @Camera AND start_us = @StartUs"
                    : "REPLACE INTO hours VALUES (@volume, @Camera, @StartUs, @sizeBytes, @journalBytes)",
                new { volume, hour.Camera, hour.StartUs, sizeBytes, journalBytes },
                transaction);
        },
        ct);

    /// <summary>Forgets the footage of every volume but this one.</summary>
    public Task ForgetOtherVolumesAsync(long volume, CancellationToken ct) => index.Database.ExecuteAsync(
        "DELETE FROM recordings WHERE volume <> @volume; DELETE FROM hours WHERE volume <> @volume", new { volume }, ct);

    private static async Task ApplyJournalAsync(
        DbConnection db, DbTransaction transaction, HourKey hour, IReadOnlyList<JournalLine> lines)
    {
        await db.ExecuteAsync(
            """
            DELETE FROM activity WHERE camera = @Camera AND start_us >= @StartUs AND start_us < @EndUs;
            DELETE FROM gaps WHERE camera = @Camera AND hour_us = @StartUs
            """,
            new { hour.Camera, hour.StartUs, hour.EndUs },
            transaction);
        await db.ExecuteAsync(
            "REPLACE INTO activity VALUES (@Camera, @StartUs, @Analysed, @Motion, @Objects, @Alert, @Detection)",
            Activity.Of(lines.Select(line => line.Activity).OfType<ActivityMinute>()).Minutes
                .Select(m => new { hour.Camera, m.StartUs, m.Analysed, m.Motion, m.Objects, m.Alert, m.Detection }),
            transaction);
        await db.ExecuteAsync(
            "REPLACE INTO gaps VALUES (@Camera, @HourUs, @StartUs, @EndUs, @Cause, @Reason)",
            lines.Select(line => line.Gap).OfType<Gap>().Reverse().DistinctBy(gap => gap.StartUs).Select(gap => new
            {
                hour.Camera,
                HourUs = hour.StartUs,
                gap.StartUs,
                gap.EndUs,
                Cause = (int)gap.Cause,
                Reason = gap.Reason ?? "",
            }),
            transaction);
    }
}
