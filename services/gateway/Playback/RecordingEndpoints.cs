using System.Globalization;
using System.Text.Json;
using Egret.Contracts;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Store.Events;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SkiaSharp;

namespace Egret.Gateway.Playback;

/// <param name="SegmentSize">In MiB.</param>
internal sealed record RecordingJson(
    string Id, double StartTime, double EndTime, double Duration, int Motion, int Objects, double SegmentSize);

internal sealed record GapJson(double StartTime, double? EndTime, string Cause, string Reason)
{
    public static GapJson Of(GapInfo gap) => new(
        Microseconds.ToSeconds(gap.StartUs),
        gap.HasEndUs ? Microseconds.ToSeconds(gap.EndUs) : null,
        JsonNamingPolicy.SnakeCaseLower.ConvertName(gap.Cause.ToString()),
        gap.Reason);
}

internal sealed record UnavailableJson(double StartTime, double EndTime, string Recorder)
{
    public static UnavailableJson Of(UnavailableFootage away) =>
        new(Microseconds.ToSeconds(away.StartUs), Microseconds.ToSeconds(away.EndUs), away.Recorder);
}

internal static class RecordingEndpoints
{
    private const int LargestHeight = 8640;
    private static readonly TimeSpan PictureTimeout = TimeSpan.FromSeconds(30);

    public static void MapRecordings(this IEndpointRouteBuilder routes)
    {
        var recordings = routes.MapGroup("/api/{camera}/recordings").ForViewers();
        Query[] range = [Query.Number("after", "Seconds since 1970."), Query.Number("before", "The default is now.")];
        recordings.MapGet("", ListAsync).Describe("The files that hold a range of footage.", range);
        recordings.MapGet("/gaps", ListGapsAsync).Describe("Where footage is missing, and why.", range);
        recordings.MapGet("/unavailable", ListUnavailableAsync).Describe("Footage whose recorder is away.", range);
        recordings.MapGet("/summary", SummarizeAsync).Describe("Footage by day and hour.", Query.Zone);
        recordings.MapGet("/timeline", GetTimelineAsync).Describe(
            "Footage, motion, incidents and gaps.", [.. range, Query.Whole("step", "Seconds for each count of motion.")]);
        recordings.MapGet("/{time}/snapshot.{format}", GetPictureAsync)
            .Describe(
                "A recorded frame, as jpg or png.",
                Query.Whole("height", "Pixels."),
                Query.Whole("quality", "Up to 100."),
                Query.Flag("keyframe", "Whether the keyframe before the time will do."))
            .Gives("image/jpeg", "image/png");
    }

    private static async Task<List<RecordingJson>> ListAsync(
        string camera, HttpContext context, FootageService.FootageServiceClient footage, TimeProvider clock)
    {
        var files = await footage.RecordingsAsync(
            RangeOf(camera, context, clock), new(cancellationToken: context.RequestAborted));
        return files.ConvertAll(file => new RecordingJson(
            string.Create(
                CultureInfo.InvariantCulture,
                $"{file.StartUs / (decimal)Microseconds.PerSecond:0.000000}-{file.Run & 0xFFFFFF:x6}"),
            Microseconds.ToSeconds(file.StartUs),
            Microseconds.ToSeconds(file.EndUs),
            Microseconds.ToSeconds(file.EndUs - file.StartUs),
            file.MotionSeconds,
            file.ObjectSeconds,
            Math.Round(file.SizeBytes / (double)(1 << 20), 2)));
    }

    private static async Task<IEnumerable<GapJson>> ListGapsAsync(
        string camera, HttpContext context, FootageService.FootageServiceClient footage, TimeProvider clock)
    {
        var list = await footage.ListGapsAsync(RangeOf(camera, context, clock), cancellationToken: context.RequestAborted);
        return list.Gaps.Select(GapJson.Of);
    }

    private static async Task<IEnumerable<UnavailableJson>> ListUnavailableAsync(
        string camera, HttpContext context, FootageService.FootageServiceClient footage, TimeProvider clock)
    {
        var list = await footage.ListGapsAsync(RangeOf(camera, context, clock), cancellationToken: context.RequestAborted);
        return list.Unavailable.Select(UnavailableJson.Of);
    }

    private static Task<Timeline> GetTimelineAsync(
        string camera, HttpContext context, TimelineReader timelines, TimeProvider clock) => timelines.ReadAsync(
        RangeOf(camera, context, clock), new QueryReader(context.Request).Whole("step", 1, 86_400) ?? 1, context.RequestAborted);

    private static async Task<List<DaySummary>> SummarizeAsync(
        string camera, HttpContext context, FootageService.FootageServiceClient footage, EventStore eventStore)
    {
        var zone = LocalTime.Zone(new QueryReader(context.Request).Text("timezone") ?? "utc");
        var summary = await footage.SummarizeAsync(new() { Camera = camera }, cancellationToken: context.RequestAborted);
        var events = await eventStore.ListAsync(new() { Cameras = [camera], HasClip = true }, context.RequestAborted);
        return RecordingSummary.Of(summary.Quarters, events.Select(evt => evt.Event.StartUs), zone);
    }

    private static async Task<IResult> GetPictureAsync(
        string camera, string time, string format, HttpContext context, DecoderService.DecoderServiceClient decoder)
    {
        if (format is not ("jpg" or "jpeg" or "png"))
            return HttpError.Result(StatusCodes.Status400BadRequest, $"The format must be jpg or png, not '{format}'.");
        var query = new QueryReader(context.Request);
        var request = new PictureRequest
        {
            Camera = camera,
            TimeUs = RouteRanges.TimeUs("time", time),
            Height = query.Whole("height", 1, LargestHeight) ?? query.Whole("h", 1, LargestHeight) ?? LargestHeight,
            Quality = query.Whole("quality", 1, 100) ?? (format == "png" ? 100 : 90),
            Keyframe = query.Flag("keyframe") ?? false,
        };
        var picture = await decoder.GetPictureAsync(
            request, deadline: DateTime.UtcNow + PictureTimeout, cancellationToken: context.RequestAborted);
        context.Response.Headers["X-Frame-Time"] = Microseconds.ToSeconds(picture.TimeUs).ToString(CultureInfo.InvariantCulture);
        context.Response.Headers.CacheControl = "private, max-age=600";
        if (format != "png")
            return TypedResults.Bytes(picture.Jpeg.Memory, "image/jpeg");

        using var pixels = SKBitmap.Decode(picture.Jpeg.Span);
        using var png = pixels.Encode(SKEncodedImageFormat.Png, 100);
        return TypedResults.Bytes(png.ToArray(), "image/png");
    }

    /// <summary>With no parameters, the last hour.</summary>
    private static FootageRange RangeOf(string camera, HttpContext context, TimeProvider clock)
    {
        var query = new QueryReader(context.Request);
        var endUs = query.TimeUs("before") ?? clock.NowUs();
        return new()
        {
            Camera = camera,
            StartUs = query.TimeUs("after") ?? Math.Max(0, endUs - Microseconds.FromSeconds(3600)),
            EndUs = endUs,
        };
    }
}
