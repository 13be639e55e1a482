using System.Net.WebSockets;
using Egret.Config;
using Egret.Gateway.Http;
using Egret.Gateway.Live.Transcoding;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Pictures;
using Egret.Media.Transcoding;
using Egret.Platform;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway.Live;

internal static class LiveEndpoints
{
    public static IServiceCollection AddLive(this IServiceCollection services) =>
        services.AddSingleton<ViewerLimiter>().AddSingleton<LiveVideo>().AddSingleton<LiveTranscoder>()
            .AddSingleton<SharedTranscodes>();

    // Ahead of /api/events/{id}, for a camera that is named "events".
    public static void MapLive(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/api/{camera}/live", WatchAsync).ForViewers().WithOrder(-1).WithTags("Live").Describe(
            "A websocket with live video as fragmented MP4.",
            Query.Text("stream", "main or sub."),
            Query.Flag("h265", "Whether the client plays H.265."),
            Query.Flag("audio", "Whether sound is sent."),
            Query.Flag("bbox", "Whether the objects' boxes are sent."));

    private static async Task WatchAsync(
        string camera, HttpContext context, LiveConfig config, ViewerLimiter viewerLimiter,
        LiveVideo video, CameraView view, TimeProvider clock)
    {
        config.RunningCamera(camera);
        var request = LiveRequest.Read(camera, new(context.Request));
        if (!context.WebSockets.IsWebSocketRequest)
            throw HttpError.BadRequest("This is a websocket. A reverse proxy must pass Upgrade on.");

        using var seat = viewerLimiter.Admit(context);
        using var webSocket = await context.WebSockets.AcceptWebSocketAsync();
        var socket = new LiveSocket(webSocket);
        using var watching = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        var closed = socket.WaitForCloseAsync(context.RequestAborted);
        var sending = SendVideoAsync(video, request, socket, watching.Token);
        var boxes = request.Boxes ? SendScenesAsync(view, camera, socket, clock, watching.Token) : Task.CompletedTask;

        await Task.WhenAny(closed, sending);
        await watching.CancelAsync();
        await EndedAsync(Task.WhenAll(sending, boxes));
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(5), clock);
        using var giveUp = patience.Token.Register(webSocket.Abort);
        await EndedAsync(
            Task.WhenAll(webSocket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, patience.Token), closed));
    }

    private static async Task SendVideoAsync(LiveVideo video, LiveRequest request, LiveSocket socket, CancellationToken ct)
    {
        try
        {
            await video.SendAsync(request, socket, ct);
        }
        catch (Exception error) when (error is TranscodeException or HttpErrorException)
        {
            await socket.SendErrorAsync(error.Message, ct);
        }
    }

    private static async Task SendScenesAsync(
        CameraView view, string camera, LiveSocket socket, TimeProvider clock, CancellationToken ct)
    {
        using var pace = new PeriodicTimer(TimeSpan.FromMilliseconds(100), clock);
        long sentUs = 0;
        do
        {
            if (await view.FindSceneAsync(camera, ct) is { } scene && scene.TimeUs != sentUs)
            {
                sentUs = scene.TimeUs;
                await socket.SendSceneAsync(scene, ct);
            }
        }
        while (await pace.WaitForNextTickAsync(ct));
    }

    private static async Task EndedAsync(Task task)
    {
        try
        {
            await task;
        }
        catch (Exception error) when (error is OperationCanceledException or WebSocketException or RpcException or IOException)
        {
            // The ways in which a viewer's leaving shows.
        }
    }
}
