using System.Data.Common;
using System.Runtime.CompilerServices;
using Dapper;
using Egret.Contracts;
using Google.Protobuf;
using Row = (
    byte[] Body, long HasSnapshot, long HasClip, long Keep, string? SubLabel, double? SubLabelScore, string? Description);

namespace Egret.Store.Events;

/// <summary>Events and their pictures. Facts arrive at least once, so every write can be repeated.</summary>
public sealed class EventStore(Database database, EventPictures pictures)
{
    private const string Select =
        "SELECT body, has_snapshot, has_clip, keep, sub_label, sub_label_score, description FROM events";

    /// <summary>Adds or updates an event. A late repeat never reopens one that has ended, nor undoes an edit.</summary>
    public Task SaveAsync(Event visit, CancellationToken ct) =>
        database.WriteAsync((_, transaction) => SaveAsync(visit, transaction), ct);

    /// <summary>The same, as part of a larger change.</summary>
    public static async Task<int> SaveAsync(Event visit, DbTransaction transaction)
    {
        var db = transaction.Connection!;
        await db.ExecuteAsync(
            """
            INSERT INTO events (id, camera, label, start_us, end_us, top_score, has_snapshot, has_clip, body,
                sub_label, sub_label_score, description)
            VALUES (@Id, @Camera, @Label, @StartUs, @EndUs, @TopScore, @HasSnapshot, @HasClip, @Body,
                @SubLabel, @SubLabelScore, @Description)
            ON CONFLICT (id) DO UPDATE SET
                label = excluded.label, start_us = excluded.start_us, end_us = excluded.end_us, body = excluded.body,
                top_score = excluded.top_score, has_snapshot = excluded.has_snapshot, has_clip = excluded.has_clip
            WHERE events.end_us IS NULL OR excluded.end_us IS NOT NULL
            """,
            new
            {
                visit.Id,
                visit.Camera,
                visit.Label,
                visit.StartUs,
                EndUs = visit.HasEndUs ? visit.EndUs : (long?)null,
                TopScore = EventJson.Rounded(visit.TopScore),
                HasSnapshot = visit.HasSnapshot ? 1 : 0,
                HasClip = visit.HasClip ? 1 : 0,
                Body = visit.ToByteArray(),
                SubLabel = OrNull(visit.SubLabel),
                SubLabelScore = visit.HasSubLabelScore ? EventJson.Rounded(visit.SubLabelScore) : (double?)null,
                Description = OrNull(visit.Description),
            },
            transaction);
        return await db.ExecuteAsync(
            "INSERT INTO event_zones VALUES (@Id, @Zone) ON CONFLICT DO NOTHING",
            visit.Zones.Select(zone => new { visit.Id, Zone = zone }),
            transaction);
    }

    public async Task<StoredEvent?> FindAsync(string id, CancellationToken ct) =>
        await ScanAsync(new() { Ids = [id] }, ct).FirstOrDefaultAsync(ct);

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

    public Task<IEnumerable<string>> SubLabelsAsync(CancellationToken ct) => SubLabelsAsync([], ct);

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
    public async Task<Dictionary<string, string>> SubLabelsOfAsync(IEnumerable<string> ids, CancellationToken ct)
    {
        Dictionary<string, string> found = [];
        await using var db = await database.OpenAsync(ct);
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

    /// <summary>Empty text takes it off.</summary>
    public Task SetSubLabelAsync(string id, string subLabel, double? score, CancellationToken ct) => database.ExecuteAsync(
        "UPDATE events SET sub_label = @text, sub_label_score = @score WHERE id = @id",
        new { id, text = OrNull(subLabel), score = subLabel is "" ? null : score },
        ct);

    /// <summary>Empty text takes it off.</summary>
    public Task SetDescriptionAsync(string id, string description, CancellationToken ct) =>
        database.ExecuteAsync("UPDATE events SET description = @text WHERE id = @id", new { id, text = OrNull(description) }, ct);

    /// <summary>Returns false if there is no such event.</summary>
    public async Task<bool> SetKeepAsync(string id, bool keep, CancellationToken ct) =>
        await database.ExecuteAsync("UPDATE events SET keep = @flag WHERE id = @id", new { id, flag = keep ? 1 : 0 }, ct) > 0;

    public async Task<HashSet<string>> KeptIdsAsync(CancellationToken ct) =>
        [.. await database.ReadAsync(db => db.QueryAsync<string>("SELECT id FROM events WHERE keep = 1"), ct)];

    /// <summary>Notes that the footage of these events is gone.</summary>
    public Task ClearClipsAsync(IEnumerable<string> ids, CancellationToken ct) =>
        database.ExecuteAsync("UPDATE events SET has_clip = 0 WHERE id = @id", ids.Select(id => new { id }), ct);

    /// <summary>Deletes the full pictures of these events. Their thumbnails stay.</summary>
    public async Task DeleteSnapshotsAsync(IReadOnlyList<Event> visits, CancellationToken ct)
    {
        await pictures.DeleteAsync(visits, PictureKind.Snapshot, ct);
        await database.ExecuteAsync("UPDATE events SET has_snapshot = 0 WHERE id = @Id", visits.Select(v => new { v.Id }), ct);
    }

    /// <summary>Deletes events and their pictures: pictures first, so that a crash leaves none that nothing refers to.</summary>
    public async Task DeleteAsync(IReadOnlyList<Event> visits, CancellationToken ct)
    {
        await pictures.DeleteAsync(visits, PictureKind.Snapshot, ct);
        await pictures.DeleteAsync(visits, PictureKind.Thumbnail, ct);
        await database.ExecuteAsync("DELETE FROM events WHERE id = @Id", visits.Select(visit => new { visit.Id }), ct);
    }

    private static string? OrNull(string text) => text is "" ? null : text;

    private static StoredEvent Read(Row row)
    {
        var visit = Event.Parser.ParseFrom(row.Body);
        (visit.HasSnapshot, visit.HasClip) = (row.HasSnapshot != 0, row.HasClip != 0);
        (visit.SubLabel, visit.Description) = (row.SubLabel ?? "", row.Description ?? "");
        visit.ClearSubLabelScore();
        if (row.SubLabelScore is { } score)
            visit.SubLabelScore = (float)score;
        return new(visit, row.Keep != 0);
    }
}
