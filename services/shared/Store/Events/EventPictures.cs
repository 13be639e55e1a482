using Egret.Contracts;

namespace Egret.Store.Events;

/// <summary>Stored by number.</summary>
public enum PictureKind
{
    /// <summary>The whole frame of the event's best pose, with nothing drawn on it.</summary>
    Snapshot,

    /// <summary>A small crop around the object.</summary>
    Thumbnail,
}

/// <summary>Where events' pictures are kept: in files beside SQLite, and in a table with PostgreSQL.</summary>
public abstract class EventPictures
{
    /// <summary>Null if there is none.</summary>
    public abstract Task<byte[]?> ReadAsync(Event evt, PictureKind kind, CancellationToken ct);

    /// <summary>Replaces the picture in one step, so that a reader sees the old one or the new one, whole.</summary>
    internal abstract Task SaveAsync(Event evt, PictureKind kind, ReadOnlyMemory<byte> jpeg, CancellationToken ct);

    internal abstract Task DeleteAsync(IReadOnlyList<Event> events, PictureKind kind, CancellationToken ct);
}
