using System.Data.Common;
using System.Runtime.CompilerServices;
using Dapper;
using Egret.Contracts;
using Google.Protobuf;

namespace Egret.Store.Events;

/// <summary>Incidents. Facts arrive at least once, so every write can be repeated.</summary>
public sealed class IncidentStore(Database database)
{
    /// <summary>Adds or updates an incident. A late repeat never reopens one that has ended.</summary>
    public Task SaveAsync(Incident incident, CancellationToken ct) =>
        database.WriteAsync((_, transaction) => SaveAsync(incident, transaction), ct);

    /// <summary>The same, as part of a larger change.</summary>
    public static async Task<int> SaveAsync(Incident incident, DbTransaction transaction)
    {
        var db = transaction.Connection!;
        var saved = await db.ExecuteAsync(
            """
            INSERT INTO incidents (id, camera, start_us, end_us, severity, body, reviewed)
            VALUES (@Id, @Camera, @StartUs, @EndUs, @Severity, @Body, @Reviewed)
            ON CONFLICT (id) DO UPDATE SET
                start_us = excluded.start_us, end_us = excluded.end_us, severity = excluded.severity, body = excluded.body
            WHERE incidents.end_us IS NULL OR excluded.end_us IS NOT NULL
            """,
            new
            {
                incident.Id,
                incident.Camera,
                incident.StartUs,
                EndUs = incident.HasEndUs ? incident.EndUs : (long?)null,
                Severity = (int)incident.Severity,
                Body = incident.ToByteArray(),
                Reviewed = incident.Reviewed ? 1 : 0,
            },
            transaction);
        if (saved == 0)
            return 0;

        // An event's label can change while it lasts.
        await db.ExecuteAsync(
            "DELETE FROM incident_tags WHERE incident_id = @Id AND kind = 'label'", new { incident.Id }, transaction);
        var tags = incident.Labels.Select(label => new { incident.Id, Kind = "label", Name = label })
            .Concat(incident.Zones.Select(zone => new { incident.Id, Kind = "zone", Name = zone }));
        return await db.ExecuteAsync(
            "INSERT INTO incident_tags VALUES (@Id, @Kind, @Name) ON CONFLICT DO NOTHING", tags, transaction);
    }

    public async Task<Incident?> FindAsync(string id, CancellationToken ct) =>
        await ScanAsync(new() { Ids = [id] }, ct).FirstOrDefaultAsync(ct);

    public async Task<IReadOnlyList<Incident>> ListAsync(IncidentQuery query, CancellationToken ct) =>
        await ScanAsync(query, ct).ToListAsync(ct);

    /// <summary>The matches one by one, for a query that may match more than memory should hold.</summary>
    public async IAsyncEnumerable<Incident> ScanAsync(IncidentQuery query, [EnumeratorCancellation] CancellationToken ct)
    {
        var sql = new TimelineSql(query)
            .WhereAny(Tagged("label"), query.Labels)
            .WhereAny(Tagged("zone"), query.Zones)
            .Where("severity = ?", (int?)query.Severity)
            .WhereFlag("reviewed", query.Reviewed);
        await using var db = await database.OpenAsync(ct);
        var rows = db.QueryUnbufferedAsync<(byte[], long)>($"SELECT body, reviewed FROM incidents {sql}", sql.Parameters);
        await foreach (var (body, reviewed) in rows.WithCancellation(ct))
        {
            var incident = Incident.Parser.ParseFrom(body);
            incident.Reviewed = reviewed != 0;
            yield return incident;
        }
    }

    /// <summary>Returns how many of them exist.</summary>
    public Task<int> SetReviewedAsync(IEnumerable<string> ids, bool reviewed, CancellationToken ct) => database.ExecuteAsync(
        "UPDATE incidents SET reviewed = @flag WHERE id = @id", ids.Select(id => new { id, flag = reviewed ? 1 : 0 }), ct);

    /// <summary>Their events stay.</summary>
    public Task DeleteAsync(IEnumerable<string> ids, CancellationToken ct) =>
        database.ExecuteAsync("DELETE FROM incidents WHERE id = @id", ids.Select(id => new { id }), ct);

    private static string Tagged(string kind) =>
        $"EXISTS (SELECT 1 FROM incident_tags WHERE incident_id = id AND kind = '{kind}' AND name IN (?))";
}
