using Egret.Contracts;

namespace Egret.Store.Events;

/// <summary>Pictures in the database, where every replica finds them.</summary>
internal sealed class TablePictures(Database database) : EventPictures
{
    // An imported picture is stored before its event, so it cannot refer to it.
    public static Schema Schema { get; } = new("pictures",
    [
        """
        CREATE TABLE event_pictures (
            event_id TEXT NOT NULL, kind BIGINT NOT NULL, jpeg BYTEA NOT NULL,
            PRIMARY KEY (event_id, kind));
        ALTER TABLE event_pictures ALTER jpeg SET STORAGE EXTERNAL;
        """,
    ]);

    internal override Task SaveAsync(Event evt, PictureKind kind, ReadOnlyMemory<byte> jpeg, CancellationToken ct) =>
        database.ExecuteAsync(
            "INSERT INTO event_pictures VALUES (@Id, @Kind, @Jpeg) ON CONFLICT (event_id, kind) DO UPDATE SET jpeg = @Jpeg",
            new { evt.Id, Kind = (long)kind, Jpeg = jpeg.ToArray() },
            ct);

    public override Task<byte[]?> ReadAsync(Event evt, PictureKind kind, CancellationToken ct) => database.FindAsync<byte[]>(
        "SELECT jpeg FROM event_pictures WHERE event_id = @Id AND kind = @Kind", new { evt.Id, Kind = (long)kind }, ct);

    internal override Task DeleteAsync(IReadOnlyList<Event> events, PictureKind kind, CancellationToken ct) =>
        database.ExecuteAsync(
            "DELETE FROM event_pictures WHERE event_id = ANY(@Ids) AND kind = @Kind",
            new { Ids = events.Select(evt => evt.Id).ToArray(), Kind = (long)kind },
            ct);
}
