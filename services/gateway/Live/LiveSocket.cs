using System.Net.WebSockets;
using System.Text.Json;
using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Platform;
using Egret.Store.Events;

namespace Egret.Gateway.Live;

/// <summary>The messages of the live websocket, as docs/api.md lists them.</summary>
internal sealed class LiveSocket(WebSocket socket)
{
    private readonly ConcurrencyGate gate = new();
    private string? offlineReason;

    public async Task SendFormatAsync(LiveSource source, StreamFormat format, long originUs, CancellationToken ct)
    {
        offlineReason = null;
        await SendJsonAsync(
            new
            {
                type = "format",
                mime = $"video/mp4; codecs=\"{CodecString.Of(format)}\"",
                width = format.Width,
                height = format.Height,
                origin = Microseconds.ToSeconds(originUs),
                stream = source.Stream,
                transcoded = source.Transcoded,
            },
            ct);
        await SendMediaAsync(FragmentedMp4.Init(format), ct);
    }

    public Task SendMediaAsync(byte[] bytes, CancellationToken ct) => SendAsync(bytes, WebSocketMessageType.Binary, ct);

    public Task SendSceneAsync(Scene scene, CancellationToken ct) => SendJsonAsync(
        new
        {
            type = "scene",
            time = Microseconds.ToSeconds(scene.TimeUs),
            objects = scene.Objects.Select(seen => new
            {
                id = seen.EventId,
                label = seen.Label,
                score = EventJson.Rounded(seen.Score),
                box = EventJson.From(seen.Box),
                stationary = seen.Stationary,
            }),
        },
        ct);

    /// <summary>Says each reason once.</summary>
    public Task SendOfflineAsync(string reason, CancellationToken ct) =>
        Interlocked.Exchange(ref offlineReason, reason) == reason
            ? Task.CompletedTask
            : SendJsonAsync(new { type = "offline", reason }, ct);

    public Task SendErrorAsync(string reason, CancellationToken ct) => SendJsonAsync(new { type = "error", reason }, ct);

    /// <summary>
    /// Returns when the viewer closes. It has nothing to say, but reading is also what hears the answers to pings.
    /// </summary>
    public async Task WaitForCloseAsync(CancellationToken ct)
    {
        var ignored = new byte[256];
        while ((await socket.ReceiveAsync(ignored, ct)).MessageType != WebSocketMessageType.Close)
            continue;
    }

    private Task SendJsonAsync<T>(T message, CancellationToken ct) =>
        SendAsync(JsonSerializer.SerializeToUtf8Bytes(message), WebSocketMessageType.Text, ct);

    private async Task SendAsync(byte[] bytes, WebSocketMessageType type, CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        await socket.SendAsync(bytes, type, endOfMessage: true, ct);
    }
}
