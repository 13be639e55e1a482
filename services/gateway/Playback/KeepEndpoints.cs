using Egret.Gateway.OpenApi;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.Playback;

internal sealed record Done(string Message)
{
    public bool Success { get; } = true;
}

internal static class KeepEndpoints
{
    public static void MapKeeping(this IEndpointRouteBuilder routes)
    {
        routes.MapPost("/api/events/{id}/retain", KeepAsync).Describe("Keeps an event and its footage for good.");
        routes.MapDelete("/api/events/{id}/retain", ReleaseAsync).Describe("Lets an event expire again.");
    }

    private static async Task<Done> KeepAsync(string id, RouteRanges ranges, KeptEventMarker marker, CancellationToken ct)
    {
        await marker.KeepAsync(await ranges.EventAsync(id, ct), ct);
        return new($"The event {id} is kept.");
    }

    private static async Task<Done> ReleaseAsync(string id, RouteRanges ranges, KeptEventMarker marker, CancellationToken ct)
    {
        // A mark outlives a lost or deleted event, and can still be taken off.
        if (!await marker.ReleaseAsync(id, ct))
            await ranges.EventAsync(id, ct);
        return new($"The event {id} is no longer kept.");
    }
}
