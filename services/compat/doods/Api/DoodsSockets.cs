using System.Net.WebSockets;
using Egret.Contracts;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Doods.Api;

/// <summary>The two websockets. Each message is the JSON of one request or response.</summary>
internal sealed class DoodsSockets(DoodsRequestHandler handler, ClientLimiter limiter, TimeProvider clock)
{
    private static readonly TimeSpan MessageTime = TimeSpan.FromSeconds(60);

    public Task DetectAsync(HttpContext context, Client client) => ServeAsync(context, async (socket, ct) =>
    {
        await using var multiplexer =
            new RequestMultiplexer(handler, limiter, client, (response, detail) => SendAsync(socket, response, detail, ct));
        while (await ReceiveAsync(socket, ct) is { } message)
            await multiplexer.AskAsync(message.Bytes, message, ct);
    });

    public Task WatchAsync(HttpContext context, Client client) => ServeAsync(context, async (socket, ct) =>
    {
        DoodsRequest request;
        using (var message = await ReceiveAsync(socket, ct))
        {
            if (message is null)
                return;
            request = RequestJson.Read(message.Bytes);
        }

        using var watched = CancellationTokenSource.CreateLinkedTokenSource(ct);
        var watching = handler.WatchAsync(request, client, response => SendAsync(socket, response, null, ct), watched.Token);
        var first = await Task.WhenAny(watching, AwaitCloseAsync(socket, ct));
        await watched.CancelAsync();
        await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    });

    private static async Task AwaitCloseAsync(WebSocket socket, CancellationToken ct)
    {
        var ignored = new byte[1024];
        while ((await socket.ReceiveAsync(ignored.AsMemory(), ct)).MessageType != WebSocketMessageType.Close)
            continue;
    }

    private async Task ServeAsync(HttpContext context, Func<WebSocket, CancellationToken, Task> talk)
    {
        var ct = context.RequestAborted;
        using var socket = await context.WebSockets.AcceptWebSocketAsync();
        try
        {
            var status = WebSocketCloseStatus.NormalClosure;
            try
            {
                await talk(socket, ct);
            }
            catch (HttpErrorException error)
            {
                var (message, detail) = RequestJson.Wording(error);
                await SendAsync(socket, new() { Error = message }, detail, ct);
                status = error.Status == 413 ? WebSocketCloseStatus.MessageTooBig : WebSocketCloseStatus.PolicyViolation;
            }

            await socket.CloseOutputAsync(status, null, ct);
        }
        catch (Exception error) when (error is WebSocketException or OperationCanceledException)
        {
            // The client has left, or has stopped reading.
        }
    }

    /// <returns>Null once the client has closed.</returns>
    private async Task<Upload?> ReceiveAsync(WebSocket socket, CancellationToken ct)
    {
        // A socket that is only waiting holds no memory, and has no time limit.
        var part = await socket.ReceiveAsync(Memory<byte>.Empty, ct);
        var upload = limiter.NewUpload();
        using var slow = new CancellationTokenSource(MessageTime, clock);
        using var abort = slow.Token.Register(socket.Abort);
        try
        {
            while (part is { EndOfMessage: false, MessageType: not WebSocketMessageType.Close })
            {
                part = await socket.ReceiveAsync(upload.Room(), ct);
                upload.Advance(part.Count);
            }

            if (part.MessageType != WebSocketMessageType.Close)
                return Interlocked.Exchange(ref upload, null);
            return null;
        }
        finally
        {
            upload?.Dispose();
        }
    }

    private async Task SendAsync(WebSocket socket, DoodsResponse response, string? detail, CancellationToken ct)
    {
        using var slow = new CancellationTokenSource(MessageTime, clock);
        using var abort = slow.Token.Register(socket.Abort);
        await socket.SendAsync(
            ResponseJson.Of(response, withNulls: true, detail), WebSocketMessageType.Text, endOfMessage: true, ct);
    }
}
