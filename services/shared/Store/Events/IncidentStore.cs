using System.Data.Common;
using System.Runtime.CompilerServices;
using Dapper;
using Egret.Contracts;

namespace Egret.Store.Events;

/// <summary>Reads incidents. Only <c>Egret.Events</c> writes them.</summary>
public sealed class IncidentStore(Database database)
{
    private const string Select = "SELECT body, reviewed FROM incidents";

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
        await foreach (var row in db.QueryUnbufferedAsync<(byte[], long)>($"{Select} {sql}", sql.Parameters).WithCancellation(ct))
            yield return Read(row);
    }

    internal static async Task<Incident?> FindAsync(DbTransaction transaction, string id) =>
        (await transaction.Connection!.QueryAsync<(byte[], long)>($"{Select} WHERE id = @id", new { id }, transaction))
            .Select(Read).SingleOrDefault();

    private static Incident Read((byte[] Body, long Reviewed) row)
    {
        var incident = Incident.Parser.ParseFrom(row.Body);
        incident.Reviewed = row.Reviewed != 0;
        incident.Source = EventSchema.SourceOf(incident.Source, incident.Manual, incident.Outpost);
        return incident;
    }

    private static string Tagged(string kind) =>
        $"EXISTS (SELECT 1 FROM incident_tags WHERE incident_id = id AND kind = '{kind}' AND name IN (?))";
}
