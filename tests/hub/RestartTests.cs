using System.Net;
using System.Net.Sockets;
using Egret.ImageZmq;
using static Egret.Hub.Tests.Peer;

namespace Egret.Hub.Tests;

[Slow]
public sealed class RestartTests
{
    [Fact]
    public async Task A_killed_hub_drops_repeats_tells_of_the_silent_node_and_takes_up_encryption_from_an_edit()
    {
        await using var hook = new WebhookServer();
        await hook.StartAsync();
        var (port, keys) = (Loopback.FreePort(), await ChildProcess.RunAsync(Repository.Egret, "hub", "keys"));
        var (secretKey, publicKey) = (keys.Split('\'')[1], keys.Split('\'')[3]);
        var config = $$"""
            auth: {enabled: false}
            restream: {enabled: false}
            notifications: {channels: {hook: {webhook: {url: '{{hook.Url}}'} } } }
            hub:
              listen: {{Address(port)}}
              patience: 0.02

            """;
        using var server = await EgretServer.StartAsync(config);
        object[] first = Event("Barn|motion|moving", "run-1"), second = Event("Barn|motion|still", "run-2");
        await RequestAsync(port, [first]);

        await server.RestartAsync();
        Assert.Equal(["OK", "OK", "OK"], await RequestAsync(port, [first, second, second]));

        var log = Directory.GetFiles(Path.Combine(server.Data, "imagehub_data/logs")).SelectMany(File.ReadAllLines);
        Assert.Equal(["moving", "still"], log.Where(line => line.Contains("Barn")).Select(line => line.Split('|')[^1]).Order());
        var alert = (await hook.TakenAsync(1))[0].Json;
        Assert.Equal("node_silent Barn", $"{alert["type"]} {alert["node"]}");
        await Eventually.TrueAsync(async () => (await server.GetJsonAsync("/api/nodes/Barn/events")).AsArray().Count == 2);

        await File.WriteAllTextAsync(server.ConfigPath, $"{config}  curve: {{secret_key: '{secretKey}'}}\n");
        Assert.True(Curve.IsKey(publicKey));
        await Eventually.TrueAsync(async () => await MechanismAsync(port) == "CURVE");
        Assert.Equal(["OK"], await RequestAsync(port, [Event("Barn|Heartbeat")], publicKey));
        Assert.DoesNotContain(secretKey, server.Process.Log + await server.GetJsonAsync("/api/config"));
    }

    /// <summary>The one security mechanism that the port offers, from its greeting.</summary>
    private static async Task<string?> MechanismAsync(int port)
    {
        try
        {
            using var client = new TcpClient();
            await client.ConnectAsync(IPAddress.Loopback, port);
            await client.GetStream().WriteAsync((byte[])[0xFF, .. new byte[8], 0x7F, 3, 0]);
            var greeting = new byte[32];
            await client.GetStream().ReadExactlyAsync(greeting).AsTask().WaitAsync(TimeSpan.FromSeconds(5));
            return System.Text.Encoding.ASCII.GetString(greeting.AsSpan(12)).TrimEnd('\0');
        }
        catch (Exception error) when (error is SocketException or IOException or TimeoutException)
        {
            return null;
        }
    }
}
