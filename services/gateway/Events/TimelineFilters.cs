using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Platform;
using Egret.Store.Events;

namespace Egret.Gateway.Events;

internal static class TimelineFilters
{
    public const int MaxLimit = 10_000;

    public static Query[] Scope { get; } = [Query.Names("cameras"), Query.Names("labels"), Query.Names("zones")];

    public static Query[] Parameters { get; } =
    [
        .. Scope,
        Query.Number("after", "Seconds since 1970."),
        Query.Number("before", "Started before this, in seconds since 1970."),
        Query.Flag("in_progress", "Whether it is still open."),
        Query.Text("sort", "date_desc or date_asc; for events also score_desc or score_asc."),
        Query.Whole("limit", $"Up to {MaxLimit}."),
        Query.Whole("offset", "How many matches are passed over."),
    ];

    /// <summary>The filters that events and incidents share.</summary>
    /// <param name="sorts">Orders beside those by date.</param>
    public static T Read<T>(QueryReader query, int usualLimit, params string[] sorts)
        where T : TimelineQuery, new()
    {
        var (after, before) = (query.TimeUs("after"), query.TimeUs("before"));
        if (before < after)
            throw HttpError.BadRequest("The parameter before is earlier than after. Swap them.");

        return new()
        {
            Cameras = query.Cameras(),
            Labels = query.List("labels", "label"),
            Zones = query.List("zones", "zone"),
            StartedAfterUs = after,
            StartedBeforeUs = before,
            Open = query.Flag("in_progress"),
            OldestFirst = query.Choice("sort", ["date_desc", "date_asc", .. sorts]) is [.., '_', 'a', 's', 'c'],
            Limit = query.Whole("limit", 0, MaxLimit) ?? usualLimit,
            Offset = query.Whole("offset", 0, int.MaxValue) ?? 0,
        };
    }
}
