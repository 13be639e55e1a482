using Egret.Contracts;
using Egret.Events;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Pictures;
using Egret.Gateway.Playback;
using Egret.Imaging;
using Egret.Platform;
using Egret.Store.Events;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using static Egret.Gateway.Events.EventEndpoints;

namespace Egret.Gateway.Events;

/// <summary>Routes that treat an incident and its events as one thing, as the review page does.</summary>
internal static class IncidentEndpoints
{
    private const int PictureHeight = 360;

    public static void MapIncidents(this IEndpointRouteBuilder review)
    {
        review.MapGet("/api/review/{id}/picture.jpg", GetPictureAsync).ForViewers(IdOf.Incident)
            .Describe("A small picture of the incident's main event.").Gives(PictureFormat.Jpeg);
        review.MapPost("/api/review/{id}/retain", KeepAsync).Describe("Keeps the incident's events and their footage for good.");
        review.MapDelete("/api/review/{id}/retain", ReleaseAsync).Describe("Lets them expire again.");
        review.MapDelete("/api/review/{id}", DeleteAsync).Describe("Deletes an incident with its events. The footage stays.");
    }

    public static async Task<Incident> RequireAsync(this IncidentStore incidentStore, string id, CancellationToken ct) =>
        await incidentStore.FindAsync(id, ct) ?? throw NotFound($"There is no incident {id}.");

    public static HttpErrorException StillOpen(string id) =>
        new(StatusCodes.Status409Conflict, $"The incident {id} is still going on. Delete it once it has ended.");

    // Not simply the first: an alert may have begun with a passing cat.
    public static async Task<Event> MainEventAsync(this EventStore eventStore, Incident incident, CancellationToken ct) =>
        (await eventStore.OfAsync(incident, ct)).MaxBy(stored => stored.Event.Severity)?.Event
        ?? throw NotFound("The incident's events are gone.");

    private static async Task<IReadOnlyList<StoredEvent>> OfAsync(
        this EventStore eventStore, Incident incident, CancellationToken ct) =>
        incident.EventIds.Count == 0 ? [] : await eventStore.ListAsync(new() { Ids = incident.EventIds, OldestFirst = true }, ct);

    private static async Task<IResult> GetPictureAsync(
        string id, HttpResponse response, IncidentStore incidentStore, EventStore eventStore, EventPictures pictures,
        CancellationToken ct)
    {
        var incident = await incidentStore.RequireAsync(id, ct);
        var evt = await eventStore.WaitForPicturesAsync(await eventStore.MainEventAsync(incident, ct), ct);
        var jpeg = Shrink(await pictures.ReadAsync(evt, PictureKind.Snapshot, ct), evt)
            ?? await pictures.ReadAsync(evt, PictureKind.Thumbnail, ct)
            ?? throw NotFound($"The incident {id} has no picture.");
        if (incident.HasEndUs)
            EventPictureEndpoints.AllowCaching(response.HttpContext, incident.EndUs);
        return TypedResults.Bytes(jpeg, PictureFormat.Jpeg);
    }

    private static byte[]? Shrink(byte[]? snapshot, Event evt)
    {
        Overlay[] marks = evt.Best?.Box is { } box ? [new() { Box = box }] : [];
        try
        {
            return snapshot is null ? null : Jpeg.Edit(snapshot, new() { Height = PictureHeight, Overlays = marks });
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static async Task<Done> KeepAsync(
        string id, IncidentStore incidentStore, EventStore eventStore, KeptEventMarker marker, CancellationToken ct)
    {
        if (await eventStore.OfAsync(await incidentStore.RequireAsync(id, ct), ct) is not [_, ..] events)
            throw NotFound("The incident's events are gone.");
        foreach (var stored in events)
            await marker.KeepAsync(stored.Event, ct);
        return new($"The incident {id} is kept.");
    }

    private static async Task<Done> ReleaseAsync(
        string id, IncidentStore incidentStore, EventStore eventStore, KeptEventMarker marker, CancellationToken ct)
    {
        foreach (var stored in await eventStore.OfAsync(await incidentStore.RequireAsync(id, ct), ct))
            await marker.ReleaseAsync(stored.Event.Id, ct);
        return new($"The incident {id} is no longer kept.");
    }

    private static async Task<Done> DeleteAsync(
        string id, IncidentStore incidentStore, EventStore eventStore, EventEraser eraser, EventArchive archive,
        CancellationToken ct)
    {
        var incident = await incidentStore.RequireAsync(id, ct);
        if (!incident.HasEndUs)
            throw StillOpen(id);

        // A car that parks and later leaves is one event in two incidents, and outlives the first.
        var ended = (await eventStore.OfAsync(incident, ct)).Where(stored => stored.Event.HasEndUs).ToList();
        var meanwhile = new IncidentQuery
        {
            Cameras = [incident.Camera],
            LastedUntilUs = ended.Min(stored => (long?)stored.Event.StartUs) ?? incident.StartUs,
            StartedBeforeUs = (ended.Max(stored => (long?)stored.Event.EndUs) ?? incident.EndUs) + 1,
        };
        var shared = await incidentStore.ScanAsync(meanwhile, ct)
            .Where(other => other.Id != id).SelectMany(other => other.EventIds).ToHashSetAsync(cancellationToken: ct);
        await eraser.DeleteAsync([.. ended.Where(stored => !shared.Contains(stored.Event.Id))], ct);
        await archive.DeleteIncidentsAsync([id], CancellationToken.None);
        return new($"The incident {id} is deleted.");
    }
}
