using System.Net.WebSockets;
using System.Text.Json.Nodes;

namespace Egret.Gateway.Tests.Live;

/// <summary>A client of the live websocket.</summary>
internal sealed class LiveViewer : IDisposable
{
    private readonly ClientWebSocket socket = new();
    private readonly CancellationTokenSource limit = new(TimeSpan.FromSeconds(90));

    public static async Task<LiveViewer> ConnectAsync(EgretServer egret, string camera, string query = "")
    {
        var viewer = new LiveViewer();
        await viewer.socket.ConnectAsync(new($"ws://127.0.0.1:{egret.Port}/api/{camera}/live?{query}"), viewer.limit.Token);
        return viewer;
    }

    /// <summary>Skips what comes before the next message of this type.</summary>
    public async Task<JsonNode> NextAsync(string type)
    {
        while (true)
        {
            if (await ReceiveAsync() is not (WebSocketMessageType.Text, var bytes))
                continue;
            var message = JsonNode.Parse(bytes)!;
            if ((string?)message["type"] == type)
                return message;
            Assert.True((string?)message["type"] != "error", message.ToJsonString());
        }
    }

    public async Task CountFragmentsAsync(int count)
    {
        while (count > 0)
            count -= (await ReceiveAsync()).Type == WebSocketMessageType.Binary ? 1 : 0;
    }

    /// <summary>Saves the next fragments, and returns ffprobe's account of the streams that it decodes from them.</summary>
    public async Task<JsonArray> ProbeAsync(int fragments)
    {
        using var folder = new TempFolder();
        for (var i = 0; i <= fragments; i++)
        {
            var (type, bytes) = await ReceiveAsync();
            Assert.Equal(WebSocketMessageType.Binary, type);
            await File.AppendAllBytesAsync(folder.PathOf("live.mp4"), bytes);
        }

        using var ffprobe = new ChildProcess(
            "ffprobe", ["-v", "error", "-of", "json", "-count_frames", "-show_streams", folder.PathOf("live.mp4")]);
        Assert.Equal((0, ""), (await ffprobe.WaitForExitAsync(), ffprobe.Errors));
        return JsonNode.Parse(ffprobe.Output)!["streams"]!.AsArray();
    }

    public void Dispose()
    {
        socket.Dispose();
        limit.Dispose();
    }

    private async Task<(WebSocketMessageType Type, byte[] Bytes)> ReceiveAsync()
    {
        using var message = new MemoryStream();
        var buffer = new byte[65536];
        WebSocketReceiveResult part;
        do
        {
            part = await socket.ReceiveAsync(buffer, limit.Token);
            message.Write(buffer, 0, part.Count);
        }
        while (!part.EndOfMessage);
        return (part.MessageType, message.ToArray());
    }
}
