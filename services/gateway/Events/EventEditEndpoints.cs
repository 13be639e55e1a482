using System.Text.Json.Serialization;
using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Playback;
using Egret.Platform;
using Egret.Store.Events;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.Events;

internal sealed record EventCreated(bool Success, string Message, string EventId);

internal sealed record EventsDeleted(bool Success, IReadOnlyList<string> DeletedEvents, IReadOnlyList<string> NotFoundEvents);

internal static class EventEditEndpoints
{
    private const int LongestDescription = 10_000;

    public static void MapEventEdits(this IEndpointRouteBuilder api)
    {
        api.MapPost("/events/{id}/sub_label", SetSubLabelAsync)
            .Describe("Names an event. Empty text takes the name off.").Takes<SubLabelBody>();
        api.MapPost("/events/{id}/description", SetDescriptionAsync).Describe("Describes an event.").Takes<DescriptionBody>();
        api.MapDelete("/events/{id}", DeleteAsync).Describe("Deletes an event and its pictures. Its footage stays.");
        api.MapDelete("/events", DeleteManyAsync).Describe("Deletes several events.").Takes<EventIdsBody>();
        api.MapPost("/events/{camera}/{label}/create", CreateAsync).Describe("Starts a manual event.").Takes<ManualEventBody>();
        api.MapPut("/events/{id}/end", EndAsync).Describe("Ends a manual event.").Takes<EndBody>();
    }

    private static async Task<Done> SetSubLabelAsync(string id, HttpRequest request, EventWriter writer, CancellationToken ct)
    {
        const string Example = """{"subLabel": "Ann", "subLabelScore": 0.9}""";
        var body = await JsonBody.ReadAsync<SubLabelBody>(request, Example);
        if (body.SubLabel is null || body.SubLabelScore is < 0 or > 1)
            throw HttpError.BadRequest($"The body must give subLabel, and may give a score from 0 to 1, as in {Example}.");
        var name = JsonBody.Name("subLabel", body.SubLabel);
        await EditAsync(writer, id, evt => evt.SetAttribute(AttributeKind.Name, name, body.SubLabelScore), ct);
        return new($"The event {id} has its sub-label.");
    }

    private static async Task<Done> SetDescriptionAsync(string id, HttpRequest request, EventWriter writer, CancellationToken ct)
    {
        var text = (await JsonBody.ReadAsync<DescriptionBody>(request, """{"description": "A parcel"}""")).Description ?? "";
        if (text.Length > LongestDescription || text.Contains('\0'))
            throw HttpError.BadRequest($"The description must be text of at most {LongestDescription} characters.");
        await EditAsync(writer, id, evt => evt.Description = text, ct);
        return new($"The event {id} has its description.");
    }

    private static async Task EditAsync(EventWriter writer, string id, Action<Event> edit, CancellationToken ct)
    {
        if (!await writer.UpdateAsync(id, edit, finished: null, ct))
            throw EventEndpoints.NoSuchEvent(id);
    }

    private static async Task<Done> DeleteAsync(string id, EventStore eventStore, EventEraser eraser, CancellationToken ct)
    {
        await eraser.DeleteAsync([await eventStore.RequireAsync(id, ct)], ct);
        return new($"The event {id} is deleted.");
    }

    private static async Task<EventsDeleted> DeleteManyAsync(
        HttpRequest request, EventStore eventStore, EventEraser eraser, CancellationToken ct)
    {
        var ids = JsonBody.Ids(
            "event_ids", (await JsonBody.ReadAsync<EventIdsBody>(request, """{"event_ids": ["…"]}""")).EventIds);
        var found = await eventStore.ListAsync(new() { Ids = ids }, ct);
        await eraser.DeleteAsync(found, ct);
        List<string> deleted = [.. found.Select(stored => stored.Event.Id)];
        return new(true, deleted, [.. ids.Except(deleted)]);
    }

    private static async Task<EventCreated> CreateAsync(
        string camera, string label, HttpRequest request, LiveConfig config, ManualEvents manual, CancellationToken ct)
    {
        var settings = config.RunningCamera(camera);
        var body = await JsonBody.ReadAsync<ManualEventBody>(request, """{"sub_label": "Ann", "duration": 30}""");
        if (body.Duration is <= 0 or > ManualEvents.LongestSeconds)
        {
            throw HttpError.BadRequest(
                $"The duration must be above 0 and at most {ManualEvents.LongestSeconds} seconds, or null.");
        }

        var score = body.Score is < 0 or > 1
            ? throw HttpError.BadRequest("The score must be from 0 to 1.")
            : (float)(body.Score ?? 0);
        var draft = new Event
        {
            Label = JsonBody.Name("label", label) is { Length: > 0 } name
                ? name
                : throw HttpError.BadRequest("The label is empty."),
            HasClip = body.IncludeRecording != false && settings.Record.Enabled,
            TopScore = score,
            Best = new() { Score = score, Box = BoxOf(body.Draw?.Boxes is [var first, ..] ? first?.Box : null) },
        };
        draft.SetAttribute(AttributeKind.Name, JsonBody.Name("sub_label", body.SubLabel));
        var id = await manual.StartAsync(settings, draft, body.Duration ?? ManualEvents.LongestSeconds, ct);
        return new(true, "The event has begun.", id);
    }

    private static async Task<Done> EndAsync(
        string id, HttpRequest request, EventStore eventStore, ManualEvents manual, TimeProvider clock, CancellationToken ct)
    {
        var seconds = (await JsonBody.ReadAsync<EndBody>(request, """{"end_time": 1767225600}""")).EndTime;
        var evt = (await eventStore.RequireAsync(id, ct)).Event;
        if (evt.Source != EventSource.Manual)
            throw HttpError.BadRequest($"The event {id} is not a manual one. It ends when its object leaves.");
        if (seconds - Microseconds.ToSeconds(evt.StartUs) is < 0 or > ManualEvents.LongestSeconds)
            throw HttpError.BadRequest("The end_time must be within a day after the event's start.");
        if (!evt.HasEndUs)
            await manual.EndAsync(evt, seconds is { } end ? Microseconds.FromSeconds(end) : clock.NowUs(), ct);
        return new($"The event {id} is ended.");
    }

    private static Box? BoxOf(float[]? sides) => sides switch
    {
        null => null,
        [var left, var top, > 0 and var width, > 0 and var height] when sides.All(side => side is >= 0 and <= 1) =>
            new() { Left = left, Top = top, Right = Math.Min(1, left + width), Bottom = Math.Min(1, top + height) },
        _ => throw HttpError.BadRequest("A box is left, top, width and height, in fractions of the picture."),
    };

    private sealed record SubLabelBody
    {
        [JsonPropertyName("subLabel")]
        public string? SubLabel { get; init; }

        [JsonPropertyName("subLabelScore")]
        public double? SubLabelScore { get; init; }
    }

    private sealed record DescriptionBody
    {
        public string? Description { get; init; }
    }

    private sealed record EventIdsBody
    {
        public IReadOnlyList<string?>? EventIds { get; init; }
    }

    private sealed record EndBody
    {
        public double? EndTime { get; init; }
    }

    private sealed record ManualEventBody
    {
        public string? SubLabel { get; init; }

        public double? Score { get; init; }

        public double? Duration { get; init; } = 30;

        public bool? IncludeRecording { get; init; }

        public Drawing? Draw { get; init; }
    }

    private sealed record Drawing(IReadOnlyList<DrawnBox?>? Boxes = null);

    private sealed record DrawnBox(float[]? Box = null);
}
