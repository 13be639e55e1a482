using System.Globalization;
using Egret.Contracts;
using Egret.Events;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Pictures;
using Egret.Gateway.Playback;
using Egret.Gateway.SignIn;
using Egret.Platform;
using Egret.Store.Events;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using static Egret.Gateway.Events.EventEndpoints;

namespace Egret.Gateway.Events;

/// <param name="Day">Null for the last 24 hours.</param>
internal sealed record ReviewCounts(string? Day, int ReviewedAlert, int ReviewedDetection, int TotalAlert, int TotalDetection)
{
    public ReviewCounts With(Incident incident) => (incident.Severity == Severity.Alert, incident.Reviewed ? 1 : 0) switch
    {
        (true, var seen) => this with { TotalAlert = TotalAlert + 1, ReviewedAlert = ReviewedAlert + seen },
        (false, var seen) => this with { TotalDetection = TotalDetection + 1, ReviewedDetection = ReviewedDetection + seen },
    };
}

/// <summary>Incidents, which Frigate's API calls review items.</summary>
internal static class ReviewEndpoints
{
    private const string LastDay = "last24Hours";

    public static void MapReview(this IEndpointRouteBuilder routes)
    {
        var review = routes.MapGroup("").WithTags("Review");
        review.MapGet("/api/review", ListAsync).ForViewers().Describe(
            "Incidents, newest first.",
            [
                .. TimelineFilters.Parameters,
                Query.Number("started_after", "Seconds since 1970."),
                Query.Text("severity", "alert or detection."),
                Query.Flag("reviewed", "Seen."),
                Query.Flag("kept", "Whether any of its events is kept."),
            ]);
        review.MapGet("/api/review/summary", SummarizeAsync).ForViewers()
            .Describe($"Counts of incidents by day, and under {LastDay}.", [.. TimelineFilters.Scope, Query.Zone]);
        review.MapGet("/api/review/{id}", GetAsync).ForViewers(IdOf.Incident).Describe("One incident.");
        review.MapGet("/api/review_ids", ListByIdAsync).ForViewers()
            .Describe("The incidents with these ids.", Query.Text("ids", "With commas."));
        review.MapGet("/api/review/event/{id}", GetOfEventAsync).ForViewers(IdOf.Event)
            .Describe("The first incident in which an event took part.");
        review.MapGet("/api/review/{id}/preview", GetPreviewAsync).ForViewers(IdOf.Incident)
            .Describe("The incident's start, sped up.", Query.Text("format", "gif or mp4.")).Gives("image/gif", "video/mp4");
        review.MapPost("/api/reviews/viewed", MarkAsync).ForViewers()
            .Describe("Marks incidents as seen, or not.").Takes<ReviewIdsBody>();
        review.MapDelete("/api/review/{id}/viewed", UnmarkAsync).ForViewers(IdOf.Incident)
            .Describe("Marks an incident as not seen.");
        review.MapPost("/api/reviews/delete", DeleteAsync)
            .Describe("Deletes incidents. Their events and footage stay.").Takes<ReviewIdsBody>();
        review.MapIncidents();
        foreach (var root in (string[])["", ReviewItem.MediaRoot])
        {
            review.MapGet($"{root}/clips/review/thumb-{{name}}.webp", GetThumbnailAsync).ForViewers()
                .Describe("An incident's thumbnail. The name is its camera, a dash and its id.").Gives("image/webp");
        }
    }

    private static async Task<List<ReviewItem>> ListAsync(
        HttpRequest request, IncidentStore incidentStore, EventStore eventStore, CancellationToken ct)
    {
        var query = new QueryReader(request);
        var filters = TimelineFilters.Read<IncidentQuery>(query, usualLimit: 1000);
        filters = filters with
        {
            // Here "after" also matches what began earlier and was still going on, as it does in Frigate.
            StartedAfterUs = query.TimeUs("started_after"),
            LastedUntilUs = filters.StartedAfterUs,
            Severity = query.Choice("severity", "alert", "detection") is { } name
                ? Enum.Parse<Severity>(name, ignoreCase: true)
                : null,
            Reviewed = query.Flag("reviewed"),
        };
        if (query.Flag("kept") is not { } wanted)
            return await DescribeAsync(await incidentStore.ListAsync(filters, ct), eventStore, ct);

        // The database does not know which events an incident has.
        var kept = await eventStore.KeptIdsAsync(ct);
        if (wanted && kept.Count == 0)
            return [];
        var matches = incidentStore.ScanAsync(filters with { Limit = int.MaxValue, Offset = 0 }, ct)
            .Where(incident => kept.Overlaps(incident.EventIds) == wanted);
        return await DescribeAsync(await matches.Skip(filters.Offset).Take(filters.Limit).ToListAsync(ct), eventStore, ct);
    }

    private static async Task<ReviewItem> GetAsync(
        string id, IncidentStore incidentStore, EventStore eventStore, CancellationToken ct) =>
        (await DescribeAsync([await incidentStore.RequireAsync(id, ct)], eventStore, ct))[0];

    private static async Task<List<ReviewItem>> ListByIdAsync(
        HttpRequest request, IncidentStore incidentStore, EventStore eventStore, CancellationToken ct) =>
        await DescribeAsync(
            await incidentStore.ListAsync(new() { Ids = IdsOf(request), Cameras = new QueryReader(request).Cameras() }, ct),
            eventStore,
            ct);

    private static async Task<ReviewItem> GetOfEventAsync(
        string id, IncidentStore incidentStore, EventStore eventStore, CancellationToken ct)
    {
        var evt = (await eventStore.RequireAsync(id, ct)).Event;
        var during = new IncidentQuery
        {
            Cameras = [evt.Camera],
            LastedUntilUs = evt.StartUs,
            StartedBeforeUs = evt.HasEndUs ? evt.EndUs + 1 : null,
            OldestFirst = true,
        };
        var incident = await incidentStore.ScanAsync(during, ct).FirstOrDefaultAsync(each => each.EventIds.Contains(id), ct);
        return (await DescribeAsync([incident ?? throw NotFound($"The event {id} is part of no incident.")], eventStore, ct))[0];
    }

    private static async Task<Dictionary<string, ReviewCounts>> SummarizeAsync(
        HttpRequest request, IncidentStore incidentStore, TimeProvider clock, CancellationToken ct)
    {
        var query = new QueryReader(request);
        var zone = LocalTime.Zone(query.Text("timezone") ?? "utc");
        var dayAgoUs = Microseconds.FromUtc(clock.GetUtcNow().AddDays(-1));
        Dictionary<string, ReviewCounts> counts = new() { [LastDay] = new(null, 0, 0, 0, 0) };
        await foreach (var incident in incidentStore.ScanAsync(TimelineFilters.Read<IncidentQuery>(query, int.MaxValue), ct))
        {
            var day = LocalTime.At(incident.StartUs, zone).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
            counts[day] = (counts.GetValueOrDefault(day) ?? new(day, 0, 0, 0, 0)).With(incident);
            if (incident.StartUs > dayAgoUs)
                counts[LastDay] = counts[LastDay].With(incident);
        }

        return counts;
    }

    private static async Task<IResult> GetPreviewAsync(
        string id, HttpRequest request, IncidentStore incidentStore, Previews previews, CancellationToken ct)
    {
        var format = new QueryReader(request).Choice("format", "gif", "mp4") ?? "gif";
        var incident = await incidentStore.RequireAsync(id, ct);
        return await previews.MakeAsync(incident.Camera, incident.StartUs, incident.HasEndUs ? incident.EndUs : null, format, ct);
    }

    private static async Task<IResult> GetThumbnailAsync(
        string name, HttpContext context, IncidentStore incidentStore, EventStore eventStore, EventPictures pictures)
    {
        // A camera's name may have dashes, and an id has one.
        var (parts, ct) = (name.Split('-'), context.RequestAborted);
        if (await incidentStore.ListAsync(new() { Ids = [string.Join('-', parts.TakeLast(2)), parts[^1]] }, ct) is not
            [{ EventIds.Count: > 0 } incident, ..])
        {
            throw NotFound($"There is no incident {name}.");
        }

        if (!context.Rights().Sees(incident.Camera))
            throw RightsGate.OtherCamera();

        var shown = await eventStore.MainEventAsync(incident, ct);
        return await EventPictureEndpoints.GetThumbnailAsync(shown.Id, "webp", context, eventStore, pictures);
    }

    private static async Task<Done> MarkAsync(
        HttpRequest request, IncidentStore incidentStore, EventArchive archive, CancellationToken ct)
    {
        var body = await JsonBody.ReadAsync<ReviewIdsBody>(request, """{"ids": ["…"], "reviewed": true}""");
        var own = await incidentStore.ListAsync(
            new() { Ids = JsonBody.Ids("ids", body.Ids), Cameras = new QueryReader(request).Cameras() }, ct);
        var count = await archive.SetReviewedAsync(own.Select(incident => incident.Id), body.Reviewed ?? true, ct);
        return new($"Marked {count} of them.");
    }

    private static async Task<Done> UnmarkAsync(
        string id, IncidentStore incidentStore, EventArchive archive, CancellationToken ct)
    {
        await archive.SetReviewedAsync([(await incidentStore.RequireAsync(id, ct)).Id], false, ct);
        return new($"The incident {id} is marked as not seen.");
    }

    private static async Task<Done> DeleteAsync(
        HttpRequest request, IncidentStore incidentStore, EventArchive archive, CancellationToken ct)
    {
        var ids = JsonBody.Ids("ids", (await JsonBody.ReadAsync<ReviewIdsBody>(request, """{"ids": ["…"]}""")).Ids);
        if (await incidentStore.ListAsync(new() { Ids = ids, Open = true }, ct) is [var open, ..])
            throw IncidentEndpoints.StillOpen(open.Id);

        await archive.DeleteIncidentsAsync(ids, ct);
        return new("The incidents are deleted.");
    }

    private static async Task<List<ReviewItem>> DescribeAsync(
        IReadOnlyList<Incident> found, EventStore eventStore, CancellationToken ct)
    {
        var subLabels = await eventStore.SubLabelsOfAsync(found.SelectMany(incident => incident.EventIds), ct);
        var kept = await eventStore.KeptIdsAsync(ct);
        return [.. found.Select(incident => ReviewItem.Of(incident, incident.EventIds.Select(subLabels.GetValueOrDefault)) with
        {
            Kept = kept.Overlaps(incident.EventIds),
        })];
    }

    private sealed record ReviewIdsBody
    {
        public IReadOnlyList<string?>? Ids { get; init; }

        public bool? Reviewed { get; init; }
    }
}
