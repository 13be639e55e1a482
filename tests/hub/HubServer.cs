using System.Text.Json.Nodes;

namespace Egret.Hub.Tests;

/// <summary>The whole program with a hub and a broker, and some seconds of people walking, as JPEGs.</summary>
public sealed class HubServer : IAsyncLifetime
{
    private readonly TempFolder folder = new();

    public int Port { get; } = Loopback.FreePort();

    public int PublisherPort { get; } = Loopback.FreePort();

    public EgretServer Egret { get; private set; } = null!;

    public Mosquitto Broker { get; private set; } = null!;

    /// <summary>Five to the second.</summary>
    public IReadOnlyList<string> Frames { get; private set; } = [];

    public string Root => Path.Combine(Egret.Data, "imagehub_data");

    public static async Task<string[]> FramesAsync(TempFolder folder, int count)
    {
        await ChildProcess.RunAsync(
            Prerequisite.Program("ffmpeg"),
            "-v", "error", "-nostdin", "-i", Prerequisite.DemoFootage, "-vf", "fps=5,scale=640:480", "-frames:v", $"{count}",
            "-q:v", "5", folder.PathOf("%03d.jpg"));
        return [.. Directory.GetFiles(folder.Root, "*.jpg").Order(StringComparer.Ordinal)];
    }

    public async ValueTask InitializeAsync()
    {
        (Frames, Broker) = (await FramesAsync(folder, 15), await Mosquitto.StartAsync());
        Egret = await EgretServer.StartAsync($$"""
            auth: {enabled: false}
            restream: {enabled: false}
            mqtt: {host: 127.0.0.1, port: {{Broker.Port}}}
            hub:
              listen: {{Peer.Address(Port)}}
              subscribe: {{Peer.Address(PublisherPort)}}
            """);
    }

    public string[] FilesOf(string prefix) =>
        [.. Directory.GetFiles(Root, $"{prefix}-*.jpg", SearchOption.AllDirectories).Order(StringComparer.Ordinal)];

    public Task<JsonArray> ListAsync(string path, Func<JsonArray, bool> isReady) => Eventually.FindAsync(
        async () =>
        {
            using var reply = await Egret.Http.GetAsync(path);
            return JsonNode.Parse(await reply.Content.ReadAsStringAsync()) is JsonArray list && isReady(list) ? list : null;
        },
        path);

    public Task<byte[]> PictureAsync(string path) => Eventually.FindAsync(
        async () =>
        {
            using var reply = await Egret.Http.GetAsync(path);
            return reply.IsSuccessStatusCode ? await reply.Content.ReadAsByteArrayAsync() : null;
        },
        path);

    public ValueTask DisposeAsync()
    {
        Egret?.Dispose();
        Broker?.Dispose();
        folder.Dispose();
        return ValueTask.CompletedTask;
    }
}
