using System.Globalization;
using System.Text;
using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.Http;
using Egret.Gateway.Live;
using Egret.Gateway.OpenApi;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.Pictures;

internal static class PictureEndpoints
{
    private static readonly SnapshotsConfig Plain = new() { BoundingBox = false };

    public static void MapPictures(this IEndpointRouteBuilder routes)
    {
        // Ahead of /api/events/{id}, for a camera that is named "events".
        routes.MapGet("/api/{camera}/latest.{format}", GetLatestAsync).ForViewers().WithOrder(-1).WithTags("Live")
            .Describe("The newest frame, as jpg, webp or png.", PictureOptions.Parameters).Gives(PictureFormat.All);
        routes.MapGet("/api/{camera}", StreamMjpegAsync).ForViewers().WithTags("Live")
            .Describe("MJPEG.", [.. PictureOptions.Parameters, Query.Number("fps", "From 0.1 to 30.")])
            .Gives("multipart/x-mixed-replace");
    }

    private static async Task<IResult> GetLatestAsync(
        string camera, string format, HttpContext context, LiveConfig config, CameraView view)
    {
        config.RunningCamera(camera);
        var picture = await view.GetPictureAsync(
            camera, PictureOptions.Read(new(context.Request), Plain), context.RequestAborted);
        context.Response.Headers.CacheControl = "no-store";
        context.Response.Headers["X-Frame-Time"] = Microseconds.ToSeconds(picture.TimeUs).ToString(CultureInfo.InvariantCulture);
        return PictureFormat.Result(picture.Jpeg.Memory, format);
    }

    /// <summary>Asks for a picture only once the last is sent, so a slow viewer gets fewer, and none is queued.</summary>
    private static async Task StreamMjpegAsync(
        string camera, HttpContext context, LiveConfig config, CameraView view, ViewerLimiter viewerLimiter, TimeProvider clock)
    {
        config.RunningCamera(camera);
        var query = new QueryReader(context.Request);
        var options = PictureOptions.Read(query, Plain with { Height = 360 });
        using var pace = new PeriodicTimer(TimeSpan.FromSeconds(1 / (query.Number("fps", 0.1, 30) ?? 3)), clock);
        using var seat = viewerLimiter.Admit(context);
        var ct = context.RequestAborted;

        var picture = await view.GetPictureAsync(camera, options, ct);
        context.Response.ContentType = "multipart/x-mixed-replace; boundary=frame";
        context.Response.Headers.CacheControl = "no-store";
        context.Response.Headers["X-Accel-Buffering"] = "no";
        var body = context.Response.Body;
        await body.WriteAsync("--frame\r\n"u8.ToArray(), ct);
        while (true)
        {
            await body.WriteAsync(
                Encoding.ASCII.GetBytes($"Content-Type: image/jpeg\r\nContent-Length: {picture.Jpeg.Length}\r\n\r\n"), ct);
            await body.WriteAsync(picture.Jpeg.Memory, ct);
            // Browsers show a picture once the boundary after it has come.
            await body.WriteAsync("\r\n--frame\r\n"u8.ToArray(), ct);
            await pace.WaitForNextTickAsync(ct);
            picture = await view.GetPictureAsync(camera, options, ct);
        }
    }
}
