using Dapper;
using Egret.Store;

namespace Egret.Notifier.Rules;

/// <summary>Which incidents the rules have yet to finish with. It is what lets the notifier catch up after a crash.</summary>
internal sealed class Docket(Database database)
{
    public static readonly Schema Schema = new("docket",
    [
        """
        CREATE TABLE docket_start (id BIGINT PRIMARY KEY, since_us BIGINT NOT NULL);
        CREATE TABLE docket_closed (incident_id TEXT PRIMARY KEY, start_us BIGINT NOT NULL);
        CREATE INDEX docket_closed_by_start ON docket_closed (start_us);
        """,
    ]);

    /// <summary>Returns since when there has been a channel. What happened before is nobody's news.</summary>
    public async Task<long> OpenAsync(long nowUs, CancellationToken ct)
    {
        await database.ExecuteAsync("INSERT INTO docket_start VALUES (1, @nowUs) ON CONFLICT DO NOTHING", new { nowUs }, ct);
        return await database.ReadAsync(db => db.ExecuteScalarAsync<long>("SELECT since_us FROM docket_start"), ct);
    }

    public Task ShutAsync(CancellationToken ct) => database.ExecuteAsync("DELETE FROM docket_start", null, ct);

    /// <summary>The ids of incidents that are not closed, oldest first.</summary>
    /// <param name="camera">Null for all.</param>
    public Task<IEnumerable<string>> PendingAsync(long startedFromUs, string? camera, CancellationToken ct) => database.ReadAsync(
        db => db.QueryAsync<string>(
            $"""
            SELECT id FROM incidents
            WHERE start_us >= @startedFromUs {(camera is null ? "" : "AND camera = @camera")}
                AND NOT EXISTS (SELECT 1 FROM docket_closed WHERE incident_id = id)
            ORDER BY start_us
            """,
            new { startedFromUs, camera }),
        ct);

    public Task CloseAsync(string id, long startUs, CancellationToken ct) =>
        database.ExecuteAsync("INSERT INTO docket_closed VALUES (@id, @startUs) ON CONFLICT DO NOTHING", new { id, startUs }, ct);

    public Task ForgetAsync(long startedBeforeUs, CancellationToken ct) =>
        database.ExecuteAsync("DELETE FROM docket_closed WHERE start_us < @startedBeforeUs", new { startedBeforeUs }, ct);
}
