using System.Runtime.CompilerServices;
using Dapper;
using Egret.Contracts;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Store.ObservationLog;

/// <summary>The trackers write it; the gateway searches it for motion, and for why there was no alert.</summary>
public sealed class ObservationLogStore(Database database)
{
    private const int BatchPages = 1000;

    internal static Schema Schema { get; } = new("notebook",
    [
        """
        CREATE TABLE notebook (
            camera TEXT NOT NULL,
            start_us BIGINT NOT NULL,
            analysed BIGINT NOT NULL,
            motion BYTEA NOT NULL,
            notes BYTEA,
            PRIMARY KEY (camera, start_us));
        CREATE INDEX notebook_by_start ON notebook (start_us);
        CREATE INDEX notebook_with_notes ON notebook (start_us) WHERE notes IS NOT NULL;
        """,
    ]);

    public Task SaveAsync(IReadOnlyList<ObservationLogPage> pages, CancellationToken ct) => database.ExecuteAsync(
        """
        INSERT INTO notebook VALUES (@Camera, @StartUs, @Analysed, @Motion, @Notes)
        ON CONFLICT (camera, start_us) DO UPDATE
        SET analysed = excluded.analysed, motion = excluded.motion, notes = excluded.notes
        """,
        pages,
        ct);

    /// <summary>The pages that may reach into a range, oldest first.</summary>
    public async IAsyncEnumerable<ObservationLogPage> ReadAsync(
        string camera, long afterUs, long beforeUs, bool withNotes, [EnumeratorCancellation] CancellationToken ct)
    {
        var sql =
            $"""
            SELECT start_us, analysed, motion, {(withNotes ? "notes" : "NULL")} FROM notebook
            WHERE camera = @camera AND start_us > @fromUs AND start_us < @beforeUs ORDER BY start_us LIMIT {BatchPages}
            """;
        for (var fromUs = afterUs - (ObservationLogPage.Seconds * Microseconds.PerSecond); ;)
        {
            var rows = (await database.QueryAsync<(long StartUs, long Analysed, byte[] Motion, byte[]? Notes)>(
                sql, new { camera, fromUs, beforeUs }, ct)).AsList();
            foreach (var row in rows)
                yield return new(camera, row.StartUs, row.Analysed, row.Motion, row.Notes);
            if (rows.Count < BatchPages)
                yield break;
            fromUs = rows[^1].StartUs;
        }
    }

    public Task ExpireAsync(long notesBeforeUs, long pagesBeforeUs, CancellationToken ct) => database.ExecuteAsync(
        """
        DELETE FROM notebook WHERE start_us < @pagesBeforeUs;
        UPDATE notebook SET notes = NULL WHERE start_us < @notesBeforeUs AND notes IS NOT NULL
        """,
        new { notesBeforeUs, pagesBeforeUs },
        ct);
}

public static class ObservationLogRegistration
{
    public static IServiceCollection AddObservationLog(this IServiceCollection services)
    {
        services.TryAddSingleton<ObservationLogStore>();
        return services.AddSchema(ObservationLogStore.Schema);
    }
}
