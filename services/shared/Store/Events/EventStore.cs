using System.Data.Common;
using System.Runtime.CompilerServices;
using Dapper;
using Egret.Contracts;
using Row = (
    byte[] Body, long HasSnapshot, long HasClip, long Keep, string? SubLabel, double? SubLabelScore, string? Description);

namespace Egret.Store.Events;

/// <summary>Reads events. Only <c>Egret.Events</c> writes them.</summary>
public sealed class EventStore(Database database, TimeProvider clock)
{
    private const string Select =
        "SELECT body, has_snapshot, has_clip, keep, sub_label, sub_label_score, description FROM events";

    private static readonly TimeSpan PicturePatience = TimeSpan.FromSeconds(3), PicturePoll = TimeSpan.FromMilliseconds(20);

    public async Task<StoredEvent?> FindAsync(string id, CancellationToken ct) =>
        await ScanAsync(new() { Ids = [id] }, ct).FirstOrDefaultAsync(ct);

    /// <summary>The event once its first pictures are stored. They follow its start by a moment, and get 3 s at most.</summary>
    public async Task<Event> WaitForPicturesAsync(Event evt, CancellationToken ct)
    {
        // By the first reading alone, since the clock may be set meanwhile.
        var age = TimeSpan.FromMicroseconds(Math.Max(0, clock.NowUs() - (evt.Pictures?.PendingSinceUs ?? 0)));
        for (; age < PicturePatience && evt.Pictures?.Status == PictureStatus.Pending; age += PicturePoll)
        {
            await Task.Delay(PicturePoll, ct);
            evt = (await FindAsync(evt.Id, ct))?.Event ?? evt;
        }

        return evt;
    }

    public async Task<IReadOnlyList<StoredEvent>> ListAsync(EventQuery query, CancellationToken ct) =>
        await ScanAsync(query, ct).ToListAsync(ct);

    /// <summary>The matches one by one, for a query that may match more than memory should hold.</summary>
    public async IAsyncEnumerable<StoredEvent> ScanAsync(EventQuery query, [EnumeratorCancellation] CancellationToken ct)
    {
        const string Zones = "EXISTS (SELECT 1 FROM event_zones WHERE event_id = id";
        static string OrNone(IReadOnlyList<string> names, string condition) => names.Contains(EventQuery.None) ? condition : "";
        var sql = new TimelineSql(query)
            .WhereAny("label IN (?)", query.Labels)
            .WhereAny($"({Zones} AND zone IN (?)){OrNone(query.Zones, $" OR NOT {Zones})")})", query.Zones)
            .WhereAny($"(sub_label IN (?){OrNone(query.SubLabels, " OR sub_label IS NULL")})", query.SubLabels)
            .WhereFlag("has_clip", query.HasClip)
            .WhereFlag("has_snapshot", query.HasSnapshot)
            .WhereFlag("keep", query.Keep)
            .Where("top_score >= ?", query.MinScore)
            .Where("top_score <= ?", query.MaxScore)
            .Where("end_us - start_us >= ?", query.MinLengthUs)
            .Where("end_us - start_us <= ?", query.MaxLengthUs);
        await using var db = await database.OpenAsync(ct);
        await foreach (var row in db.QueryUnbufferedAsync<Row>($"{Select} {sql}", sql.Parameters).WithCancellation(ct))
            yield return Read(row);
    }

    /// <summary>The labels that events have, in order.</summary>
    public Task<IEnumerable<string>> LabelsAsync(IReadOnlyList<string> cameras, CancellationToken ct)
    {
        var sql = new TimelineSql(new EventQuery { Cameras = cameras });
        return database.ReadAsync(
            db => db.QueryAsync<string>($"SELECT DISTINCT label FROM events {sql.Conditions} ORDER BY label", sql.Parameters),
            ct);
    }

    public Task<IEnumerable<string>> SubLabelsAsync(IReadOnlyList<string> cameras, CancellationToken ct)
    {
        var sql = new TimelineSql(new EventQuery { Cameras = cameras });
        return database.ReadAsync(
            db => db.QueryAsync<string>(
                $"SELECT DISTINCT sub_label FROM events {sql.Conditions} AND sub_label IS NOT NULL ORDER BY sub_label",
                sql.Parameters),
            ct);
    }

    /// <summary>By id, for those of these events that have one.</summary>
    public Task<Dictionary<string, string>> SubLabelsOfAsync(IEnumerable<string> ids, CancellationToken ct) =>
        database.ReadAsync(db => SubLabelsOfAsync(db, ids), ct);

    public async Task<HashSet<string>> KeptIdsAsync(CancellationToken ct) =>
        [.. await database.ReadAsync(db => db.QueryAsync<string>("SELECT id FROM events WHERE keep = 1"), ct)];

    internal static async Task<Event> FindAsync(DbTransaction transaction, string id) =>
        Read(await transaction.Connection!.QuerySingleAsync<Row>($"{Select} WHERE id = @id", new { id }, transaction)).Event;

    internal static async Task<Dictionary<string, string>> SubLabelsOfAsync(DbConnection db, IEnumerable<string> ids)
    {
        Dictionary<string, string> found = [];
        foreach (var some in ids.Distinct().Chunk(200))
        {
            var sql = new TimelineSql(new EventQuery { Ids = some });
            foreach (var (id, subLabel) in await db.QueryAsync<(string, string)>(
                $"SELECT id, sub_label FROM events {sql.Conditions} AND sub_label IS NOT NULL", sql.Parameters))
            {
                found[id] = subLabel;
            }
        }

        return found;
    }

    private static StoredEvent Read(Row row)
    {
        var evt = Event.Parser.ParseFrom(row.Body).SetAttribute(AttributeKind.Name, row.SubLabel ?? "", row.SubLabelScore);
        (evt.HasSnapshot, evt.HasClip, evt.Description) = (row.HasSnapshot != 0, row.HasClip != 0, row.Description ?? "");
        evt.Source = EventSchema.SourceOf(evt.Source, evt.Manual is not null, evt.Outpost is not null);
        return new(evt, row.Keep != 0);
    }
}
