using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Pictures;
using Egret.Imaging;
using Egret.Platform;
using Egret.Store.Events;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using static Egret.Gateway.Events.EventEndpoints;

namespace Egret.Gateway.Events;

internal static class EventPictureEndpoints
{
    private const long PicturesFinalAfterUs = 120 * Microseconds.PerSecond;

    private static readonly Query[] SnapshotOptions =
    [
        .. PictureOptions.Parameters,
        Query.Flag("crop", "Whether it is cropped to the object."),
        Query.Flag("download", "Whether a browser saves it."),
    ];

    public static void MapEventPictures(this IEndpointRouteBuilder api)
    {
        api.MapGet("/events/{id}/snapshot.jpg", GetSnapshotAsync).ForViewers(IdOf.Event)
            .Describe("An event's best frame.", SnapshotOptions).Gives(PictureFormat.Jpeg);
        api.MapGet("/events/{id}/snapshot-clean.{format}", GetCleanAsync).ForViewers(IdOf.Event)
            .Describe("The same with nothing drawn on it, as jpg, webp or png.").Gives(PictureFormat.All);
        api.MapGet("/events/{id}/thumbnail.{format}", GetThumbnailAsync).ForViewers(IdOf.Event)
            .Describe("A small crop around the object, as jpg, webp or png.").Gives(PictureFormat.All);
        api.MapGet("/events/{id}/preview.gif", GetPreviewAsync).ForViewers(IdOf.Event)
            .Describe("The event's start, sped up.").Gives("image/gif");
        api.MapGet("/{camera}/{label}/snapshot.jpg", GetNewestSnapshotAsync).ForViewers()
            .Describe("The snapshot of the newest event with a label, or any.", SnapshotOptions).Gives(PictureFormat.Jpeg);
        foreach (var file in (string[])["best.jpg", "thumbnail.jpg"])
        {
            api.MapGet($"/{{camera}}/{{label}}/{file}", GetNewestThumbnailAsync).ForViewers()
                .Describe("The thumbnail of the newest event with a label, or any.").Gives(PictureFormat.Jpeg);
        }

        api.MapGet("/{camera}/{label}/clip.mp4", GoToNewestClipAsync).ForViewers()
            .Describe("Leads to the clip of the newest such event.");
    }

    public static async Task<IResult> GetThumbnailAsync(
        string id, string format, HttpContext context, EventStore eventStore, EventPictures pictures)
    {
        var evt = await RequirePicturedAsync(id, eventStore, context.RequestAborted);
        var jpeg = await pictures.ReadAsync(evt, PictureKind.Thumbnail, context.RequestAborted)
            ?? throw NotFound($"The event {id} has no thumbnail.");
        if (evt.HasEndUs && context.Request.RouteValues.ContainsKey("id"))
            AllowCaching(context, evt.EndUs);
        return PictureFormat.Result(jpeg, format);
    }

    /// <summary>A picture from the main stream may still replace an event's for a short while after its end.</summary>
    public static void AllowCaching(HttpContext context, long endUs)
    {
        if (context.RequestServices.GetRequiredService<TimeProvider>().NowUs() - endUs > PicturesFinalAfterUs)
            context.Response.Headers.CacheControl = "private, max-age=86400";
    }

    private static async Task<IResult> GetSnapshotAsync(
        string id, HttpContext context, EventStore eventStore, EventPictures pictures, LiveConfig config)
    {
        var evt = await RequirePicturedAsync(id, eventStore, context.RequestAborted);
        var query = new QueryReader(context.Request);
        var usual = config.Current.Cameras.GetValueOrDefault(evt.Camera)?.Snapshots ?? new();
        var options = PictureOptions.Read(query, usual);
        var jpeg = await ReadSnapshotAsync(evt, pictures, context.RequestAborted);

        var best = evt.Best?.Box is null ? null : evt.Best;
        var edit = new JpegEdit
        {
            SquareAround = query.Flag("crop") ?? usual.Crop ? best?.Box : null,
            Height = options.Height,
            Overlays = options.Boxes && best is not null ? [PictureOptions.OverlayOf(best.Box, evt.Label, best.Score)] : [],
            Stamp = options.StampOf(best?.TimeUs ?? evt.StartUs),
            Quality = options.Quality,
        };
        try
        {
            var name = query.Flag("download") is true ? $"{evt.Camera}-{evt.Id}.jpg" : null;
            return TypedResults.File(Jpeg.Edit(jpeg, edit), PictureFormat.Jpeg, name);
        }
        catch (InvalidDataException)
        {
            throw NotFound($"The snapshot of the event {id} is damaged.");
        }
    }

    private static async Task<IResult> GetCleanAsync(
        string id, string format, EventStore eventStore, EventPictures pictures, CancellationToken ct) =>
        PictureFormat.Result(await ReadSnapshotAsync(await RequirePicturedAsync(id, eventStore, ct), pictures, ct), format);

    private static async Task<IResult> GetPreviewAsync(string id, EventStore eventStore, Previews previews, CancellationToken ct)
    {
        var evt = (await eventStore.RequireAsync(id, ct)).Event;
        return await previews.MakeAsync(evt.Camera, evt.StartUs, evt.HasEndUs ? evt.EndUs : null, "gif", ct);
    }

    private static async Task<IResult> GetNewestSnapshotAsync(
        string camera, string label, HttpContext context, EventStore eventStore, EventPictures pictures, LiveConfig config) =>
        await GetSnapshotAsync(
            await NewestAsync(camera, label, new() { HasSnapshot = true }, eventStore, context), context, eventStore, pictures,
            config);

    private static async Task<IResult> GetNewestThumbnailAsync(
        string camera, string label, HttpContext context, EventStore eventStore, EventPictures pictures) =>
        await GetThumbnailAsync(
            await NewestAsync(camera, label, new(), eventStore, context), "jpg", context, eventStore, pictures);

    // Relative, so that it holds behind a proxy that adds a prefix.
    private static async Task<IResult> GoToNewestClipAsync(
        string camera, string label, HttpContext context, EventStore eventStore) =>
        Results.Redirect(
            $"../../events/{await NewestAsync(camera, label, new() { HasClip = true }, eventStore, context)}/clip.mp4");

    private static async Task<string> NewestAsync(
        string camera, string label, EventQuery query, EventStore eventStore, HttpContext context) =>
        await eventStore.ListAsync(
            query with { Cameras = [camera], Labels = label == "any" ? [] : [label], Limit = 1 }, context.RequestAborted)
            is [var newest]
            ? newest.Event.Id
            : throw NotFound($"{camera} has no such event with the label {label}.");

    private static async Task<Event> RequirePicturedAsync(string id, EventStore eventStore, CancellationToken ct) =>
        await eventStore.WaitForPicturesAsync((await eventStore.RequireAsync(id, ct)).Event, ct);

    private static async Task<byte[]> ReadSnapshotAsync(Event evt, EventPictures pictures, CancellationToken ct) =>
        await pictures.ReadAsync(evt, PictureKind.Snapshot, ct)
            ?? throw NotFound($"The event {evt.Id} has no snapshot: snapshots were off, or it has expired.");
}
