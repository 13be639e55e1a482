using System.Net.WebSockets;
using System.Text.Json;
using System.Threading.Channels;
using Egret.Config;
using Egret.Gateway.Live;
using Egret.Gateway.SignIn;
using Egret.Mqtt;
using Egret.Platform;
using Egret.Store.Switches;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Control;

/// <summary>Frigate's <c>/ws</c>: the MQTT topics and commands for a client that has no broker.</summary>
internal sealed class FeedSocket(ILiveFeed feed, SwitchCommands commands, ViewerLimiter viewerLimiter, LiveConfig config)
{
    // Room for the states of some hundreds of cameras, which come all at once.
    private const int MostWaiting = 20_000;
    private const int LargestCommandBytes = 4096;

    public async Task ServeAsync(HttpContext context)
    {
        if (!context.WebSockets.IsWebSocketRequest)
            throw HttpError.BadRequest("This route is a websocket.");
        using var seat = viewerLimiter.Admit(context);
        using var socket = await context.WebSockets.AcceptWebSocketAsync();
        using var open = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        var rights = context.Rights();
        var waiting = Channel.CreateBounded<FeedMessage>(MostWaiting);

        // A client that missed a message would hold a wrong state. Cut off, it connects again and is told them all.
        void Tell(FeedMessage message)
        {
            if (FeedFilter.For(rights, message, config.Current) is { } shown && !waiting.Writer.TryWrite(shown))
                waiting.Writer.TryComplete();
        }

        var following = feed.FollowAsync(Tell, open.Token);
        Task[] tasks = [SendAsync(socket, waiting.Reader, open.Token), ReceiveAsync(socket, rights, Tell, open.Token)];
        await Task.WhenAny(tasks);
        await open.CancelAsync();
        await Task.WhenAll([following, .. tasks]).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static async Task SendAsync(WebSocket socket, ChannelReader<FeedMessage> waiting, CancellationToken ct)
    {
        await foreach (var message in waiting.ReadAllAsync(ct))
        {
            var json = JsonSerializer.SerializeToUtf8Bytes(new { topic = message.Topic, payload = message.Payload });
            await socket.SendAsync(json, WebSocketMessageType.Text, endOfMessage: true, ct);
        }
    }

    private static Command? Parse(ReadOnlySpan<byte> json)
    {
        try
        {
            return JsonSerializer.Deserialize<Command>(json, JsonSerializerOptions.Web);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private async Task ReceiveAsync(WebSocket socket, Rights rights, Action<FeedMessage> tell, CancellationToken ct)
    {
        var (buffer, count) = (new byte[LargestCommandBytes], 0);
        while (count < buffer.Length)
        {
            var part = await socket.ReceiveAsync(buffer.AsMemory(count), ct);
            if (part.MessageType == WebSocketMessageType.Close)
                break;
            count += part.Count;
            if (!part.EndOfMessage)
                continue;
            var command = Parse(buffer.AsSpan(0, count));
            var payload = SwitchEndpoints.TextOf(command?.Payload ?? default);
            count = 0;
            if (!rights.Admin && command?.Topic != "onConnect")
                continue;
            await commands.ObeyAsync(command?.Topic ?? "/ws", payload, () =>
            {
                if (command?.Topic is not { } topic)
                    throw new SwitchRefusedException("A command is JSON with the keys topic and payload.");
                if (topic == "onConnect" && feed.Activity() is { } activity)
                    tell(activity);
                return topic == "onConnect" ? Task.CompletedTask : commands.RunAsync(topic, payload, ct);
            });
        }

        await socket.CloseOutputAsync(
            count < buffer.Length ? WebSocketCloseStatus.NormalClosure : WebSocketCloseStatus.MessageTooBig, null, ct);
    }

    private sealed record Command(string? Topic, JsonElement Payload);
}
