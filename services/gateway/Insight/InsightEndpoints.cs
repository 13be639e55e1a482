using System.Globalization;
using Egret.Contracts;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Platform;
using Egret.Store.ObservationLog;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.Insight;

/// <summary>Questions about what a camera saw that never became an event.</summary>
internal static class InsightEndpoints
{
    public static void MapInsight(this IEndpointRouteBuilder routes)
    {
        Query[] range = [Query.Number("after", "Seconds since 1970."), Query.Number("before", "The default is now.")];
        var camera = routes.MapGroup("/api/{camera}").WithTags("Events").ForViewers();
        camera.MapGet("/motion", FindMotionAsync).Describe(
            "When something moved in a part of the picture.",
            [.. range, Query.Text("box", "left,top,width,height in fractions. The default is the whole picture.")]);
        camera.MapGet("/why", ExplainAsync).Describe("What was seen, and the rule that held each thing back.", range);
    }

    private static Task<List<MotionSpan>> FindMotionAsync(
        string camera, HttpContext context, ObservationLogStore observationLog, TimeProvider clock)
    {
        var query = new QueryReader(context.Request);
        var (afterUs, beforeUs) = RangeOf(query, clock, usual: TimeSpan.FromHours(1), longest: TimeSpan.FromDays(31), "31 days");
        var pages = observationLog.ReadAsync(camera, afterUs, beforeUs, withNotes: false, context.RequestAborted);
        return MotionSearch.FindAsync(pages, afterUs, beforeUs, BoxOf(query.Text("box") ?? "0,0,1,1"));
    }

    private static async Task<Account> ExplainAsync(
        string camera, HttpContext context, ObservationLogStore observationLog, TimeProvider clock)
    {
        var (afterUs, beforeUs) = RangeOf(
            new(context.Request), clock, usual: TimeSpan.FromMinutes(1), longest: TimeSpan.FromMinutes(10), "10 minutes");
        var pages = await observationLog.ReadAsync(camera, afterUs, beforeUs, withNotes: true, context.RequestAborted)
            .ToListAsync();
        return Account.Of(pages, afterUs, beforeUs);
    }

    private static (long AfterUs, long BeforeUs) RangeOf(
        QueryReader query, TimeProvider clock, TimeSpan usual, TimeSpan longest, string longestInWords)
    {
        var beforeUs = query.TimeUs("before") ?? clock.NowUs();
        var afterUs = query.TimeUs("after") ?? beforeUs - (long)usual.TotalMicroseconds;
        return afterUs < beforeUs && beforeUs - afterUs <= longest.TotalMicroseconds
            ? (afterUs, beforeUs)
            : throw HttpError.BadRequest($"The parameter before must follow after, by {longestInWords} at most.");
    }

    private static Box BoxOf(string text)
    {
        static float Fraction(string part) =>
            float.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value <= 1 ? value : -1;
        return Array.ConvertAll(text.Split(','), Fraction)
            is [>= 0 and var left, >= 0 and var top, > 0 and var width, > 0 and var height]
            ? new() { Left = left, Top = top, Right = left + width, Bottom = top + height }
            : throw HttpError.BadRequest("The parameter box must be left,top,width,height, in fractions of the picture.");
    }
}
