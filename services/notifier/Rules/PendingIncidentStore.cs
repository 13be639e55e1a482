using Dapper;
using Egret.Store;

namespace Egret.Notifier.Rules;

/// <summary>Which incidents the rules have yet to finish with. It is what lets the notifier catch up after a crash.</summary>
internal sealed class PendingIncidentStore(Database database)
{
    public static readonly Schema Schema = new("docket",
    [
        """
        CREATE TABLE docket_start (id BIGINT PRIMARY KEY, since_us BIGINT NOT NULL);
        CREATE TABLE docket_closed (incident_id TEXT PRIMARY KEY, start_us BIGINT NOT NULL);
        CREATE INDEX docket_closed_by_start ON docket_closed (start_us);
        """,
        "CREATE TABLE docket_routes (route TEXT PRIMARY KEY, since_us BIGINT NOT NULL);",
    ]);

    /// <summary>
    /// Returns since when each of these ways for an alert has been there, and forgets all others. What happened before is not
    /// news on that way.
    /// </summary>
    public Task<Dictionary<string, long>> OpenAsync(IReadOnlyList<string> routes, long nowUs, CancellationToken ct) =>
        database.WriteAsync(
            async (db, transaction) =>
            {
                await db.ExecuteAsync(
                    "INSERT INTO docket_start VALUES (1, @nowUs) ON CONFLICT DO NOTHING", new { nowUs }, transaction);
                var known = (await db.QueryAsync<(string, long)>("SELECT route, since_us FROM docket_routes", null, transaction))
                    .ToDictionary();

                // A database that lists no route knows only since when there has been a channel.
                var newUs = known.Count > 0
                    ? nowUs
                    : await db.ExecuteScalarAsync<long>("SELECT since_us FROM docket_start", null, transaction);
                await db.ExecuteAsync(
                    "DELETE FROM docket_routes WHERE route = @route",
                    known.Keys.Except(routes).Select(route => new { route }),
                    transaction);
                await db.ExecuteAsync(
                    "INSERT INTO docket_routes VALUES (@route, @newUs) ON CONFLICT DO NOTHING",
                    routes.Except(known.Keys).Select(route => new { route, newUs }),
                    transaction);
                return routes.ToDictionary(route => route, route => known.GetValueOrDefault(route, newUs));
            },
            ct);

    public Task ResetAsync(CancellationToken ct) =>
        database.ExecuteAsync("DELETE FROM docket_start; DELETE FROM docket_routes", null, ct);

    /// <summary>The ids of incidents that are not closed, oldest first.</summary>
    /// <param name="camera">Null for all.</param>
    public Task<IEnumerable<string>> PendingAsync(long startedFromUs, string? camera, CancellationToken ct) =>
        database.QueryAsync<string>(
            $"""
            SELECT id FROM incidents
            WHERE start_us >= @startedFromUs {(camera is null ? "" : "AND camera = @camera")}
                AND NOT EXISTS (SELECT 1 FROM docket_closed WHERE incident_id = id)
            ORDER BY start_us
            """,
            new { startedFromUs, camera },
            ct);

    public Task CloseAsync(string id, long startUs, CancellationToken ct) =>
        database.ExecuteAsync("INSERT INTO docket_closed VALUES (@id, @startUs) ON CONFLICT DO NOTHING", new { id, startUs }, ct);

    public Task ForgetAsync(long startedBeforeUs, CancellationToken ct) =>
        database.ExecuteAsync("DELETE FROM docket_closed WHERE start_us < @startedBeforeUs", new { startedBeforeUs }, ct);
}
