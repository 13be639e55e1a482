using System.Data.Common;
using Dapper;
using Egret.Contracts;
using Egret.Store.Events;
using Google.Protobuf;

namespace Egret.Events;

/// <summary>Writes the rows of events and incidents.</summary>
internal static class EventRows
{
    public static Task<int> ExecuteAsync(this DbTransaction transaction, string sql, object parameters) =>
        transaction.Connection!.ExecuteAsync(sql, parameters, transaction);

    /// <summary>Keeps others from changing the event until the transaction ends. SQLite has no FOR UPDATE.</summary>
    public static async Task<Event?> LockAsync(DbTransaction transaction, string id) =>
        await transaction.ExecuteAsync("UPDATE events SET keep = keep WHERE id = @id", new { id }) == 0
            ? null
            : await EventStore.FindAsync(transaction, id);

    public static async Task SaveAsync(DbTransaction transaction, Event evt)
    {
        await transaction.ExecuteAsync(
            """
            INSERT INTO events (id, camera, label, start_us, end_us, top_score, has_snapshot, has_clip, body,
                sub_label, sub_label_score, description)
            VALUES (@Id, @Camera, @Label, @StartUs, @EndUs, @TopScore, @HasSnapshot, @HasClip, @Body,
                @SubLabel, @SubLabelScore, @Description)
            ON CONFLICT (id) DO UPDATE SET
                label = excluded.label, start_us = excluded.start_us, end_us = excluded.end_us, body = excluded.body,
                top_score = excluded.top_score, has_snapshot = excluded.has_snapshot, has_clip = excluded.has_clip,
                sub_label = excluded.sub_label, sub_label_score = excluded.sub_label_score, description = excluded.description
            """,
            new
            {
                evt.Id,
                evt.Camera,
                evt.Label,
                evt.StartUs,
                EndUs = evt.HasEndUs ? evt.EndUs : (long?)null,
                TopScore = EventJson.Rounded(evt.TopScore),
                HasSnapshot = evt.HasSnapshot ? 1 : 0,
                HasClip = evt.HasClip ? 1 : 0,
                Body = evt.ToByteArray(),
                SubLabel = evt.SubLabel is "" ? null : evt.SubLabel,
                SubLabelScore = evt.HasSubLabelScore ? EventJson.Rounded(evt.SubLabelScore) : (double?)null,
                Description = evt.Description is "" ? null : evt.Description,
            });
        await transaction.ExecuteAsync(
            "INSERT INTO event_zones VALUES (@Id, @Zone) ON CONFLICT DO NOTHING",
            evt.Zones.Select(zone => new { evt.Id, Zone = zone }));
    }

    /// <summary>Whether a stored incident has been seen stays as it is.</summary>
    public static async Task SaveAsync(DbTransaction transaction, Incident incident)
    {
        await transaction.ExecuteAsync(
            """
            INSERT INTO incidents (id, camera, start_us, end_us, severity, body, reviewed)
            VALUES (@Id, @Camera, @StartUs, @EndUs, @Severity, @Body, @Reviewed)
            ON CONFLICT (id) DO UPDATE SET
                start_us = excluded.start_us, end_us = excluded.end_us, severity = excluded.severity, body = excluded.body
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
            });
        // An event's label can change while it lasts.
        await transaction.ExecuteAsync(
            "DELETE FROM incident_tags WHERE incident_id = @Id AND kind = 'label'", new { incident.Id });
        var tags = incident.Labels.Select(label => new { incident.Id, Kind = "label", Name = label })
            .Concat(incident.Zones.Select(zone => new { incident.Id, Kind = "zone", Name = zone }));
        await transaction.ExecuteAsync("INSERT INTO incident_tags VALUES (@Id, @Kind, @Name) ON CONFLICT DO NOTHING", tags);
    }
}
