using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Playback;
using Egret.Platform;
using Egret.Store.Events;

namespace Egret.Gateway.Events;

internal static class EventFilters
{
    public static Query[] Parameters { get; } =
    [
        .. TimelineFilters.Parameters,
        Query.Names("sub_labels"),
        Query.Flag("has_clip", "Whether it has footage."),
        Query.Flag("has_snapshot", "Whether it has a full picture."),
        Query.Flag("favorites", "Only those marked to keep."),
        Query.Number("min_score", "From 0 to 1."),
        Query.Number("max_score", "From 0 to 1."),
        Query.Number("min_length", "Seconds."),
        Query.Number("max_length", "Seconds."),
        Query.Text("event_id", "Only this event."),
        Query.Text("time_range", "The times of day at which it started, such as 22:00,06:00."),
        Query.Zone,
    ];

    public static IAsyncEnumerable<StoredEvent> Find(
        QueryReader query, EventStore eventStore, int usualLimit, CancellationToken ct)
    {
        long? LengthUs(string name) => query.Number(name, 0, 1e9) is { } seconds ? Microseconds.FromSeconds(seconds) : null;
        var filters = TimelineFilters.Read<EventQuery>(query, usualLimit, "score_desc", "score_asc") with
        {
            Ids = query.List("event_id"),
            SubLabels = query.List("sub_labels", "sub_label"),
            HasClip = query.Flag("has_clip"),
            HasSnapshot = query.Flag("has_snapshot"),
            Keep = query.Flag("favorites") is true ? true : null,
            MinScore = query.Number("min_score", 0, 1),
            MaxScore = query.Number("max_score", 0, 1),
            MinLengthUs = LengthUs("min_length"),
            MaxLengthUs = LengthUs("max_length"),
            ByScore = query.Text("sort")?.StartsWith("score", StringComparison.OrdinalIgnoreCase) is true,
        };
        if (AsksForWhatNoEventHas(query))
            return AsyncEnumerable.Empty<StoredEvent>();
        if (query.Text("time_range") is not { } range)
            return eventStore.ScanAsync(filters, ct);

        var zone = LocalTime.Zone(query.Text("timezone") ?? "utc");
        var hours = WeeklyHours.Parse(range.Replace(',', '-'))
            ?? throw HttpError.BadRequest("The parameter time_range must be two times of day, such as 22:00,06:00.");
        return eventStore.ScanAsync(filters with { Limit = int.MaxValue, Offset = 0 }, ct)
            .Where(stored => hours.Contains(LocalTime.At(stored.Event.StartUs, zone).DateTime))
            .Skip(filters.Offset)
            .Take(filters.Limit);
    }

    private static bool AsksForWhatNoEventHas(QueryReader query) =>
        query.Flag("is_submitted") is true
        || query.Number("min_speed", 0, 1e9) > 0
        || query.List("attributes").Count > 0
        || (query.List("recognized_license_plate") is { Count: > 0 } plates && !plates.Contains(EventQuery.None));
}
