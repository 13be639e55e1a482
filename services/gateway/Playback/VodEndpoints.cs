using Egret.Contracts;
using Egret.Gateway.OpenApi;
using Egret.Media.Hls;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.Playback;

internal static class VodEndpoints
{
    // It is copied onto each of a playlist's lines.
    private const int LongestQuery = 2048;

    public static void MapVod(this IEndpointRouteBuilder routes)
    {
        var vod = routes.MapGroup("/vod").ForViewers(IdOf.Event);
        void Map(string pattern, string what) => vod.MapGet(pattern, GetAsync)
            .Describe($"HLS of {what}. Start from the file master.m3u8.").Gives(Playlists.ContentType, "video/mp4");
        Map("/{camera}/start/{start}/end/{end}/{file}", "the footage between two times");
        Map("/event/{id}/{file}", "an event");
        Map("/{month}/{day}/{hour}/{camera}/{zone}/{file}", "an hour in a time zone");
        Map("/{month}/{day}/{hour}/{camera}/{file}", "an hour in the server's time zone");
        vod.MapGet("/event/{id}", GoToPlaylist).Describe("Leads to the event's master.m3u8.");
    }

    private static async Task<IResult> GetAsync(
        string file, HttpContext context, RouteRanges ranges, FootageService.FootageServiceClient footage)
    {
        var (range, ct) = (await ranges.OfAsync(context), context.RequestAborted);
        if (file is "master.m3u8" or "index.m3u8" or "index-v1.m3u8")
        {
            var query = context.Request.QueryString.ToString();
            if (query.Length > LongestQuery)
            {
                return HttpError.Result(
                    StatusCodes.Status414UriTooLong, $"The query may have {LongestQuery} characters at most.");
            }

            var list = await footage.ListSegmentsAsync(range, cancellationToken: ct);
            var playlist = file == "master.m3u8" ? Playlists.Master(list, query) : Playlists.Media(list, range.StartUs, query);
            return TypedResults.Text(playlist, Playlists.ContentType);
        }

        if (SegmentName.Parse(file, range) is not { } segment)
            return HttpError.Result(StatusCodes.Status404NotFound, $"'{file}' is no part of this range. Start from master.m3u8.");
        using var call = footage.ReadSegment(segment, cancellationToken: ct);
        await Mp4Response.SendWholeAsync(context, call);
        return TypedResults.Empty;
    }

    // Relative, so that it holds behind a proxy that adds a prefix.
    private static IResult GoToPlaylist(string id, HttpRequest request) => Results.Redirect(
        $"{(request.Path.Value!.EndsWith('/') ? "." : Uri.EscapeDataString(id))}/master.m3u8{request.QueryString}");
}
