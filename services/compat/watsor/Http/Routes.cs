using System.Buffers;
using System.Text;
using System.Threading.RateLimiting;
using Egret.Config;
using Egret.Platform;
using Egret.Watsor.Drawing;
using Egret.Watsor.Video;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.Watsor.Http;

internal sealed class Routes(LiveConfig config, Encoders encoders, Snapshots snapshots, MetricsReport metrics) : IDisposable
{
    private const int MostViewers = 64;

    private readonly ConcurrencyLimiter viewers = new(new() { PermitLimit = MostViewers });
    private readonly ConcurrencyLimiter snapshotTurns = new(new() { PermitLimit = 2, QueueLimit = 64 });

    public void Map(IEndpointRouteBuilder site)
    {
        void Get(string pattern, RequestDelegate handler) =>
            site.MapMethods(pattern, [HttpMethods.Get, HttpMethods.Head], handler);
        Get("/", context => Results.Text(HomePage.Of(config.Current), "text/html; charset=utf-8").ExecuteAsync(context));
        Get("/health", context => Results.Text("UP", "text/plain; charset=utf-8").ExecuteAsync(context));
        Get("/metrics", async context =>
            await Results.Text(await metrics.WriteAsync(context.RequestAborted), "application/json").ExecuteAsync(context));
        Get("/snapshot/{camera}/{label}", GetSnapshotAsync);
        Get("/video/mjpeg/{camera}", GetMotionJpegAsync);
        Get("/video/mpegts/{camera}", GetMpegTsAsync);
    }

    public void Dispose()
    {
        viewers.Dispose();
        snapshotTurns.Dispose();
    }

    private static async Task<RateLimitLease> TakeAsync(ConcurrencyLimiter limiter, string refusal, CancellationToken ct) =>
        await limiter.AcquireAsync(1, ct) is { IsAcquired: true } lease
            ? lease
            : throw new HttpErrorException(StatusCodes.Status503ServiceUnavailable, refusal);

    private CameraConfig CameraOf(HttpContext context) =>
        config.Current.Cameras.GetValueOrDefault($"{context.GetRouteValue("camera")}")
        ?? throw new HttpErrorException(StatusCodes.Status404NotFound, "There is no such camera.");

    private async Task GetSnapshotAsync(HttpContext context)
    {
        var (camera, label) = (CameraOf(context), $"{context.GetRouteValue("label")}");
        if (!camera.Objects.Track.Contains(label))
        {
            throw new HttpErrorException(
                StatusCodes.Status400BadRequest, $"{camera.Name} detects only {string.Join(", ", camera.Objects.Track)}.");
        }

        byte[] jpeg;
        using (await TakeAsync(snapshotTurns, "Too many snapshots are being made. Ask again soon.", context.RequestAborted))
            jpeg = await snapshots.TakeAsync(camera, label, context.RequestAborted);
        await Results.Bytes(jpeg, "image/jpeg").ExecuteAsync(context);
    }

    private Task GetMotionJpegAsync(HttpContext context) => StreamAsync(
        context,
        "multipart/x-mixed-replace; boundary=frame",
        encoders.WatchJpegsAsync(CameraOf(context).Name, context.RequestAborted),
        (body, jpeg) =>
        {
            body.Write(Encoding.ASCII.GetBytes($"--frame\r\nContent-Type: image/jpeg\r\nContent-Length: {jpeg.Length}\r\n\r\n"));
            body.Write(jpeg);
            body.Write("\r\n"u8);
        });

    private Task GetMpegTsAsync(HttpContext context) => CameraOf(context) is var camera && Encoders.Broadcasts(camera)
        ? StreamAsync(
            context, "video/mp2t", encoders.WatchMpegTsAsync(camera.Name, context.RequestAborted), (body, ts) => body.Write(ts))
        : throw new HttpErrorException(StatusCodes.Status404NotFound, "MPEG-TS needs a camera with an encoder and no output.");

    /// <summary>The answer starts with the first item, so that a failure before it still gets a status.</summary>
    private async Task StreamAsync(
        HttpContext context, string type, IAsyncEnumerable<byte[]> items, Action<IBufferWriter<byte>, byte[]> write)
    {
        using var seat = await TakeAsync(viewers, $"{MostViewers} streams are being watched already.", context.RequestAborted);
        context.Response.ContentType = type;
        // A reverse proxy would otherwise gather frames before passing them on.
        context.Response.Headers["X-Accel-Buffering"] = "no";
        if (HttpMethods.IsHead(context.Request.Method))
            return;
        await foreach (var item in items)
        {
            write(context.Response.BodyWriter, item);
            await context.Response.BodyWriter.FlushAsync(context.RequestAborted);
        }
    }
}
