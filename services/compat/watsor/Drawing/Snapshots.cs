using Egret.Config;
using Egret.Contracts;
using Egret.Store.Events;
using Google.Protobuf;
using Grpc.Core;

namespace Egret.Watsor.Drawing;

/// <summary>
/// The last sight of a label. It is worked out from the stored events when asked for, so it costs nothing before,
/// outlasts a restart, and is the same from every replica.
/// </summary>
internal sealed class Snapshots(
    EventStore events, EventPictures pictures, DecoderService.DecoderServiceClient decoder,
    TrackerService.TrackerServiceClient tracker)
{
    private const int NewestEvents = 20;

    public async Task<byte[]> TakeAsync(CameraConfig camera, string label, CancellationToken ct)
    {
        var visits = await events.ListAsync(new() { Cameras = [camera.Name], Labels = [label], Limit = NewestEvents }, ct);
        var scene = await tracker.FindSceneAsync(camera.Name, ct);
        foreach (var (rank, moment) in SnapshotChoice.Rank(label, visits.Select(stored => stored.Event), scene).Index())
        {
            // A camera without footage has none for the other moments either.
            var picture = await StoredAsync(moment, ct)
                ?? (rank == 0 ? await DecodedAsync(camera.Name, moment[0].TimeUs, ct) : null);
            List<Figure> figures = [.. moment.Select(glimpse => glimpse.Figure).Distinct()];
            if (picture is null)
                continue;
            var measured = visits.FirstOrDefault(stored => stored.Event is { Manual: null, FrameWidth: > 0 })?.Event;
            var detect = camera.Detect.SizeFor(measured?.FrameWidth ?? picture.Width, measured?.FrameHeight ?? picture.Height);
            return Painter.ToJpeg(picture.Jpeg.Span, new(detect.Width, detect.Height), camera, figures);
        }

        var (width, height) = camera.Detect.SizeFor(640, 480);
        return Painter.ToJpeg([], new(width, height), camera, []);
    }

    private async Task<Picture?> StoredAsync(List<Glimpse> moment, CancellationToken ct) =>
        moment.Find(glimpse => glimpse.Pictured is { FrameWidth: > 0, FrameHeight: > 0 })?.Pictured is { } visit
        && await pictures.ReadAsync(visit, PictureKind.Snapshot, ct) is { } jpeg
            ? new() { Jpeg = UnsafeByteOperations.UnsafeWrap(jpeg), Width = visit.FrameWidth, Height = visit.FrameHeight }
            : null;

    private async Task<Picture?> DecodedAsync(string camera, long timeUs, CancellationToken ct)
    {
        try
        {
            return await decoder.GetPictureAsync(
                new() { Camera = camera, TimeUs = timeUs, Quality = Painter.Quality },
                deadline: DateTime.UtcNow.AddSeconds(10),
                cancellationToken: ct);
        }
        catch (RpcException) when (!ct.IsCancellationRequested)
        {
            return null;
        }
    }
}
