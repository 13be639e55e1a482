using Egret.Contracts;
using Egret.Events.Jobs;
using Egret.Platform;
using Egret.Store.Events;
using Google.Protobuf;

namespace Egret.Events.Pictures;

/// <param name="Snapshot">Empty if none was asked for.</param>
internal sealed record MadePictures(PictureStatus Stream, Pose Pose, ByteString Thumbnail, Picture Snapshot);

/// <summary>
/// Stores one camera's pictures, and then updates their event. It does one at a time, so that the pose of one stream is
/// never left with the picture of the other.
/// </summary>
internal sealed class PictureSaver(EventStore eventStore, EventPictures pictures, EventWriter writer, EventArchive archive)
{
    private readonly ConcurrencyGate gate = new();

    /// <exception cref="IOException">The disk refuses. The job stays.</exception>
    public async Task SaveAsync(EventJob job, MadePictures made, CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        if (await eventStore.FindAsync(job.EventId, ct) is not { Event: var stored })
            return;
        // If it has come to want a snapshot since they were asked for, a newer job waits.
        var wanted = stored.Pictures.SnapshotWanted;
        var suits = (!wanted || !made.Snapshot.Jpeg.IsEmpty)
            && (stored.Pictures.Status != PictureStatus.MainStream || made.Stream == PictureStatus.MainStream);
        // From here on it is finished, or a stop would leave the new picture with the old pose.
        if (suits && wanted)
            await pictures.SaveAsync(stored, PictureKind.Snapshot, made.Snapshot.Jpeg.Memory, CancellationToken.None);
        if (suits)
            await pictures.SaveAsync(stored, PictureKind.Thumbnail, made.Thumbnail.Memory, CancellationToken.None);
        void Describe(Event evt)
        {
            if (suits && evt.Pictures.SnapshotWanted == wanted)
                (evt.Pictures.Status, evt.Best, evt.HasSnapshot) = (made.Stream, made.Pose, wanted);
            // The API does not know the size of a manual event's frame.
            if (evt.FrameWidth == 0)
                (evt.FrameWidth, evt.FrameHeight) = (made.Snapshot.Width, made.Snapshot.Height);
        }

        // It was deleted meanwhile, and nothing would ever find these pictures.
        if (!await writer.UpdateAsync(job.EventId, Describe, job, CancellationToken.None))
            await archive.DeleteAsync([stored], CancellationToken.None);
    }
}
