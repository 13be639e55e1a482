using Egret.Contracts;

namespace Egret.Store.Events;

/// <summary>
/// Each row holds its contract message whole, in <c>body</c>, so a new field needs no migration. The other columns are those
/// that queries filter on, and those that change after its producer has finished: there, the column overrules the message.
/// </summary>
internal static class EventSchema
{
    public static Schema Schema { get; } = new("events",
    [
        """
        CREATE TABLE events (
            id TEXT PRIMARY KEY,
            camera TEXT NOT NULL,
            label TEXT NOT NULL,
            start_us BIGINT NOT NULL,
            end_us BIGINT,
            top_score DOUBLE PRECISION NOT NULL,
            has_snapshot BIGINT NOT NULL,
            has_clip BIGINT NOT NULL,
            keep BIGINT NOT NULL DEFAULT 0,
            body BYTEA NOT NULL);
        CREATE INDEX events_by_start ON events (start_us);
        CREATE INDEX events_by_camera ON events (camera, start_us);
        CREATE INDEX events_by_label ON events (label, start_us);
        CREATE INDEX events_open ON events (start_us) WHERE end_us IS NULL;
        CREATE INDEX events_kept ON events (start_us) WHERE keep = 1;

        CREATE TABLE event_zones (
            event_id TEXT NOT NULL REFERENCES events ON DELETE CASCADE,
            zone TEXT NOT NULL,
            PRIMARY KEY (event_id, zone));

        CREATE TABLE incidents (
            id TEXT PRIMARY KEY,
            camera TEXT NOT NULL,
            start_us BIGINT NOT NULL,
            end_us BIGINT,
            severity BIGINT NOT NULL,
            body BYTEA NOT NULL);
        CREATE INDEX incidents_by_start ON incidents (start_us);
        CREATE INDEX incidents_by_camera ON incidents (camera, start_us);
        CREATE INDEX incidents_open ON incidents (start_us) WHERE end_us IS NULL;

        CREATE TABLE incident_tags (
            incident_id TEXT NOT NULL REFERENCES incidents ON DELETE CASCADE,
            kind TEXT NOT NULL,
            name TEXT NOT NULL,
            PRIMARY KEY (incident_id, kind, name));
        """,
        """
        ALTER TABLE events ADD COLUMN sub_label TEXT;
        ALTER TABLE events ADD COLUMN sub_label_score DOUBLE PRECISION;
        ALTER TABLE events ADD COLUMN description TEXT;
        CREATE INDEX events_by_sub_label ON events (sub_label, start_us) WHERE sub_label IS NOT NULL;
        ALTER TABLE incidents ADD COLUMN reviewed BIGINT NOT NULL DEFAULT 0;
        """,
        """
        CREATE INDEX incidents_unseen ON incidents (start_us) WHERE reviewed = 0;
        CREATE INDEX incidents_by_severity ON incidents (severity, start_us);
        """,
    ]);

    /// <summary>A body may have no source, and then shows it in other fields.</summary>
    public static EventSource SourceOf(EventSource stored, bool isManual, bool isOutpost) =>
        stored != EventSource.Unspecified ? stored
        : isManual ? EventSource.Manual
        : isOutpost ? EventSource.Outpost
        : EventSource.Tracker;
}
