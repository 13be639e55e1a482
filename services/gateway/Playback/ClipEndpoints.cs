using System.Globalization;
using Egret.Contracts;
using Egret.Gateway.OpenApi;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.Playback;

internal static class ClipEndpoints
{
    public static void MapClips(this IEndpointRouteBuilder routes)
    {
        routes.MapMethods("/api/{camera}/start/{start}/end/{end}/clip.mp4", ["GET", "HEAD"], GetAsync).ForViewers()
            .Describe("The footage between two times.").Gives("video/mp4");
        routes.MapMethods("/api/events/{id}/clip.mp4", ["GET", "HEAD"], GetAsync).ForViewers(IdOf.Event)
            .Describe("An event's footage.", Query.Number("padding", "Seconds before and after it.")).Gives("video/mp4");
    }

    public static string FileNameOf(FootageRange range) =>
        string.Create(
            CultureInfo.InvariantCulture, $"{range.Camera}_{Microseconds.ToUtc(range.StartUs):yyyyMMdd'T'HHmmss'Z'}.mp4");

    private static async Task GetAsync(
        HttpContext context, RouteRanges ranges, GrowingClips growing, FootageService.FootageServiceClient footage)
    {
        var range = await ranges.OfAsync(context);
        var earlierEndUs = growing.EndFor(context);
        range.EndUs = earlierEndUs ?? range.EndUs;
        await Mp4Response.SendAsync(context, FileNameOf(range), Read, header =>
        {
            if (earlierEndUs is null)
                growing.Remember(context, header);
        });

        Grpc.Core.AsyncServerStreamingCall<ClipPart> Read(long offset, long? length)
        {
            var request = new ClipRequest { Range = range, Offset = offset };
            if (length is { } count)
                request.Length = count;
            return footage.ReadClip(request, cancellationToken: context.RequestAborted);
        }
    }
}
