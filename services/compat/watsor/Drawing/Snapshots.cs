using Egret.Config;
using Egret.Contracts;
using Egret.Platform.Rpc;
using Egret.Store.Events;
using Google.Protobuf;

namespace Egret.Watsor.Drawing;

/// <summary>
/// The last sight of a label. It is worked out from the stored events when asked for, so it costs nothing before,
/// outlasts a restart, and is the same from every replica.
/// </summary>
internal sealed class Snapshots(
    EventStore eventStore, EventPictures pictures, DecoderService.DecoderServiceClient decoder,
    TrackerService.TrackerServiceClient tracker)
{
    private const int NewestEvents = 20;

    public async Task<byte[]> TakeAsync(CameraConfig camera, string label, CancellationToken ct)
    {
        var events = await eventStore.ListAsync(new() { Cameras = [camera.Name], Labels = [label], Limit = NewestEvents }, ct);
        var scene = await tracker.FindSceneAsync(camera.Name, ct);
        foreach (var (rank, moment) in SnapshotChoice.Rank(label, events.Select(stored => stored.Event), scene).Index())
        {
            // A camera without footage has none for the other moments either.
            var picture = await StoredAsync(moment, ct)
                ?? (rank == 0 ? await DecodedAsync(camera.Name, moment[0].TimeUs, ct) : null);
            List<DrawnObject> figures = [.. moment.Select(snapshot => snapshot.Figure).Distinct()];
            if (picture is null)
                continue;
            var measured = events.FirstOrDefault(stored => stored.Event is { Manual: null, FrameWidth: > 0 })?.Event;
            var detect = camera.Detect.SizeFor(measured?.FrameWidth ?? picture.Width, measured?.FrameHeight ?? picture.Height);
            return Painter.ToJpeg(picture.Jpeg.Span, new(detect.Width, detect.Height), camera, figures);
        }

        var (width, height) = camera.Detect.SizeFor(640, 480);
        return Painter.ToJpeg([], new(width, height), camera, []);
    }

    private async Task<Picture?> StoredAsync(List<ObjectSnapshot> moment, CancellationToken ct) =>
        moment.Find(snapshot => snapshot.Pictured is { FrameWidth: > 0, FrameHeight: > 0 })?.Pictured is { } evt
        && await pictures.ReadAsync(evt, PictureKind.Snapshot, ct) is { } jpeg
            ? new() { Jpeg = UnsafeByteOperations.UnsafeWrap(jpeg), Width = evt.FrameWidth, Height = evt.FrameHeight }
            : null;

    private Task<Picture?> DecodedAsync(string camera, long timeUs, CancellationToken ct) => BriefCall.OrNullAsync(
        options => decoder.GetPictureAsync(new() { Camera = camera, TimeUs = timeUs, Quality = Painter.Quality }, options),
        ct,
        seconds: 10);
}
