using System.Globalization;
using Egret.Events;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Pictures;
using Egret.Gateway.Playback;
using Egret.Platform;
using Egret.Store.Events;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway.Events;

/// <summary>How many events of one kind a day had.</summary>
internal sealed record EventCount(
    string Camera, string Label, string? SubLabel, string Day, IReadOnlyList<string> Zones, int Count);

internal static class EventEndpoints
{
    public static IServiceCollection AddEvents(this IServiceCollection services) => services
        .AddEventWriting()
        .AddSingleton<EventEraser>()
        .AddSingleton<Previews>()
        .AddSingleton<ManualEvents>()
        .AddHostedService(provider => provider.GetRequiredService<ManualEvents>());

    public static void MapEvents(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/api").WithTags("Events");
        api.MapGet("/events", ListAsync).ForViewers().Describe("Events, newest first.", EventFilters.Parameters);
        api.MapGet("/events/summary", SummarizeAsync).ForViewers().Describe("Counts of events by day.", EventFilters.Parameters);
        api.MapGet("/events/{id}", GetAsync).ForViewers(IdOf.Event).Describe("One event.");
        api.MapGet("/event_ids", ListByIdAsync).ForViewers()
            .Describe("The events with these ids.", Query.Text("ids", "With commas."));
        api.MapGet("/labels", ListLabelsAsync).ForViewers().Describe("The labels that events have.", Query.Names("cameras"));
        api.MapGet("/sub_labels", ListSubLabelsAsync).ForViewers()
            .Describe("The sub-labels that events have.", Query.Names("cameras"));
        api.MapEventEdits();
        api.MapEventPictures();
    }

    public static async Task<StoredEvent> RequireAsync(this EventStore eventStore, string id, CancellationToken ct) =>
        await eventStore.FindAsync(id, ct) ?? throw NoSuchEvent(id);

    public static HttpErrorException NoSuchEvent(string id) => NotFound($"There is no event {id}.");

    public static HttpErrorException NotFound(string message) => new(StatusCodes.Status404NotFound, message);

    public static IReadOnlyList<string> IdsOf(HttpRequest request) => new QueryReader(request).List("ids") is { Count: > 0 } ids
        ? ids
        : throw HttpError.BadRequest("The parameter ids must be ids with commas between them.");

    private static async Task<List<EventItem>> ListAsync(HttpRequest request, EventStore eventStore, CancellationToken ct) =>
        await EventFilters.Find(new(request), eventStore, usualLimit: 100, ct).Select(EventItem.Of).ToListAsync(ct);

    private static async Task<EventItem> GetAsync(string id, EventStore eventStore, CancellationToken ct) =>
        EventItem.Of(await eventStore.RequireAsync(id, ct));

    private static async Task<IEnumerable<EventItem>> ListByIdAsync(
        HttpRequest request, EventStore eventStore, CancellationToken ct) =>
        (await eventStore.ListAsync(new() { Ids = IdsOf(request), Cameras = new QueryReader(request).Cameras() }, ct))
            .Select(EventItem.Of);

    private static Task<IEnumerable<string>> ListLabelsAsync(HttpRequest request, EventStore eventStore, CancellationToken ct) =>
        eventStore.LabelsAsync(new QueryReader(request).Cameras(), ct);

    private static Task<IEnumerable<string>> ListSubLabelsAsync(
        HttpRequest request, EventStore eventStore, CancellationToken ct) =>
        eventStore.SubLabelsAsync(new QueryReader(request).Cameras(), ct);

    private static async Task<List<EventCount>> SummarizeAsync(HttpRequest request, EventStore eventStore, CancellationToken ct)
    {
        var query = new QueryReader(request);
        var zone = LocalTime.Zone(query.Text("timezone") ?? "utc");
        var counts = EventFilters.Find(query, eventStore, usualLimit: int.MaxValue, ct).Select(stored => stored.Event).CountBy(
            evt => (
                LocalTime.At(evt.StartUs, zone).Date,
                evt.Camera,
                evt.Label,
                evt.SubLabel,
                Zones: string.Join(',', evt.Zones)));
        return await counts.OrderBy(count => count.Key.Date).Select(count => new EventCount(
            count.Key.Camera,
            count.Key.Label,
            count.Key.SubLabel is "" ? null : count.Key.SubLabel,
            count.Key.Date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            count.Key.Zones.Split(',', StringSplitOptions.RemoveEmptyEntries),
            count.Value)).ToListAsync(ct);
    }
}
