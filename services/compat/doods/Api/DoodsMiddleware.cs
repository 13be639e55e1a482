using System.Text;
using Egret.Config;
using Egret.Contracts;
using Egret.Detector.Devices;
using Egret.Doods.Pictures;
using Egret.Platform;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Egret.Doods.Api;

/// <summary>The routes of the DOODS API, as middleware: its clients spell paths in ways that routing does not take.</summary>
internal sealed class DoodsMiddleware(
    LiveConfig config,
    KeyCheck keys,
    ClientLimiter limiter,
    DoodsRequestHandler handler,
    DoodsSockets sockets,
    DoodsMetrics metrics,
    TimeProvider clock)
{
    private const string GrpcPrefix = "/egret.v1.doodsservice/";

    private static readonly TimeSpan UploadTime = TimeSpan.FromSeconds(60);

    /// <summary>For a request that has been admitted.</summary>
    public static Client ClientOf(HttpContext context) => context.Features.GetRequiredFeature<Client>();

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        // pydoods appends /detect to the URL as it was typed, with or without a slash.
        var path = $"/{context.Request.Path.Value?.Trim('/').ToLowerInvariant()}";
        var isGrpc = path.StartsWith(GrpcPrefix, StringComparison.Ordinal)
            || path.StartsWith("/grpc.reflection.", StringComparison.Ordinal);
        context.Response.Headers.XContentTypeOptions = "nosniff";
        if (!isGrpc && path is not ("/detect" or "/image" or "/stream" or "/detectors" or "/metrics" or "/healthz"))
        {
            await (TestPage.Has(path) ? TestPage.WriteAsync(context, path) : next(context));
            return;
        }

        var started = clock.GetTimestamp();
        try
        {
            await (path == "/healthz" ? WriteHealthAsync(context) : AdmitAsync(context, path, isGrpc ? next : null));
        }
        catch (Exception error) when (context.RequestAborted.IsCancellationRequested
            && error is OperationCanceledException or IOException)
        {
            // The client has left.
        }
        catch (Exception error) when (error is HttpErrorException or BadHttpRequestException && !context.Response.HasStarted)
        {
            var status = (error as HttpErrorException)?.Status ?? ((BadHttpRequestException)error).StatusCode;
            await (isGrpc
                ? DoodsGrpc.RefuseAsync(context, status, error.Message)
                : RefuseAsync(context, path, status, error.Message));
        }

        if (path is not ("/metrics" or "/healthz"))
            metrics.Count(isGrpc ? "grpc" : path, context, clock.GetElapsedTime(started));
    }

    private static Task RefuseAsync(HttpContext context, string path, int status, string message)
    {
        context.Response.StatusCode = status;
        if (status is 429 or 503)
            context.Response.Headers.RetryAfter = "1";
        return path == "/image" && status != 422
            ? WriteAsync(context, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes(message))
            : WriteJsonAsync(context, ResponseJson.Of(new() { Error = message }, detail: status == 422 ? message : null));
    }

    private static Task WriteJsonAsync(HttpContext context, ReadOnlyMemory<byte> json) =>
        WriteAsync(context, "application/json", json);

    private static async Task WriteAsync(HttpContext context, string type, ReadOnlyMemory<byte> body)
    {
        (context.Response.ContentType, context.Response.ContentLength) = (type, body.Length);
        await context.Response.Body.WriteAsync(body, context.RequestAborted);
    }

    private async Task AdmitAsync(HttpContext context, string path, RequestDelegate? grpc)
    {
        var (address, settings) = ($"{context.Connection.RemoteIpAddress}", config.Current.Doods ?? new());
        if (!(path == "/metrics" ? settings.Server.Metrics && settings.Mqtt?.Metrics != false : settings.Server.Enabled))
            throw new HttpErrorException(404, "This is turned off in the config.");
        var key = keys.Require(context.Request, context.Connection.RemoteIpAddress);
        var client = new Client(
            address, context.Request.Headers.ContainsKey(DoodsHeaders.Forwarded), HasKey: key is not null);
        context.Features.Set(client);

        var isSocket = context.WebSockets.IsWebSocketRequest && path is "/detect" or "/stream";
        var lasts = isSocket || path == "/stream" || (grpc is not null && path != $"{GrpcPrefix}detect");
        using var place = lasts ? limiter.EnterConnection()
            : path is "/metrics" or "/detectors" ? null
            : limiter.EnterRequest(client.Name);
        await AccessWatch.AnswerAsync(context, AnswerAsync, _ => Task.FromResult(keys.StillAdmits(key)), clock);

        async Task AnswerAsync() => await (grpc?.Invoke(context) ?? (context.Request.Method, path) switch
        {
            (_, "/detect") when isSocket => sockets.DetectAsync(context, client),
            (_, "/stream") when isSocket => sockets.WatchAsync(context, client),
            ("POST", "/detect" or "/image") => DetectAsync(context, client, wantsImage: path == "/image"),
            ("GET", "/stream") => StreamAsync(context, client),
            ("GET" or "HEAD", "/detectors") =>
                WriteJsonAsync(context, ResponseJson.Of(await handler.ListAsync(context.RequestAborted))),
            ("GET" or "HEAD", "/metrics") => metrics.WriteAsync(context),
            _ => throw new HttpErrorException(405, $"{path} takes {(path is "/detect" or "/image" ? "POST" : "GET")}."),
        });
    }

    private async Task WriteHealthAsync(HttpContext context)
    {
        var listing = handler.ListAsync(context.RequestAborted);
        await ((Task)listing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        context.Response.StatusCode = listing.IsCompletedSuccessfully ? 200 : 503;
        await context.Response.WriteAsJsonAsync(new { status = listing.IsCompletedSuccessfully ? "healthy" : "unhealthy" });
    }

    private async Task DetectAsync(HttpContext context, Client client, bool wantsImage)
    {
        using var upload = limiter.NewUpload(context.Request.ContentLength);
        using (var slow = new CancellationTokenSource(UploadTime, clock))
        using (slow.Token.Register(context.Abort))
            await upload.ReadAsync(context.Request.Body, context.RequestAborted);
        var request = RequestJson.Read(upload.Bytes);
        if (wantsImage && PictureFiles.TypeOf(request.Image) is null)
            request.Image = "jpeg";
        var response = await handler.DetectAsync(request, client, context.RequestAborted);
        await (wantsImage
            ? WriteAsync(context, PictureFiles.TypeOf(request.Image)!, response.Image.Memory)
            : WriteJsonAsync(context, ResponseJson.Of(response)));
    }

    private Task StreamAsync(HttpContext context, Client client)
    {
        var request = RequestJson.Read(Encoding.UTF8.GetBytes(context.Request.Query["detect_request"].FirstOrDefault() ?? "{}"));
        request.Image = "jpeg";
        return handler.WatchAsync(request, client, SendAsync, context.RequestAborted);

        async Task SendAsync(DoodsResponse result)
        {
            var (response, ct) = (context.Response, context.RequestAborted);
            if (result.Image.IsEmpty)
                return;
            if (!response.HasStarted)
                (response.ContentType, response.Headers.CacheControl) = ("multipart/x-mixed-replace;boundary=frame", "no-store");
            await response.WriteAsync(
                $"--frame\r\nContent-Type: image/jpeg\r\nContent-Length: {result.Image.Length}\r\n\r\n", ct);
            await response.Body.WriteAsync(result.Image.Memory, ct);
            await response.WriteAsync("\r\n", ct);
        }
    }
}
