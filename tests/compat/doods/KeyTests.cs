using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Net.WebSockets;
using Egret.Config;
using Egret.Doods.Api;
using Egret.Platform;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;
using static Egret.Doods.Tests.DoodsServer;

namespace Egret.Doods.Tests;

public sealed class KeyTests(DoodsServer files)
{
    [Theory]
    [InlineData("192.0.2.1", "192.0.2.2")]
    [InlineData("2001:db8::1", "2001:db8::2")]
    public void After_twenty_wrong_keys_an_address_alone_gets_one_try_in_five_seconds(string guesser, string neighbour)
    {
        var clock = new FakeTimeProvider();
        var check = new KeyCheck(new(new() { Doods = new() { Server = new() { AuthKey = new Secret("right") } } }), clock);
        int StatusOf(string address, string key)
        {
            var request = new DefaultHttpContext { Request = { Headers = { [KeyCheck.Header] = key } } }.Request;
            var refusal = Record.Exception(() => check.Require(request, IPAddress.Parse(address)));
            return refusal is null ? 200 : Assert.IsType<HttpErrorException>(refusal).Status;
        }

        Assert.All(Enumerable.Range(0, 20), _ => Assert.Equal(401, StatusOf(guesser, "wrong")));
        Assert.Equal((429, 200), (StatusOf(guesser, "right"), StatusOf(neighbour, "right")));
        clock.Advance(TimeSpan.FromSeconds(5));
        Assert.Equal((200, 401, 429), (StatusOf(guesser, "right"), StatusOf(guesser, "wrong"), StatusOf(guesser, "right")));
    }

    [Fact]
    public async Task Loopback_is_fetched_only_with_the_key_and_a_new_key_ends_open_sockets()
    {
        await files.ReadyAsync();
        var port = Loopback.FreePort();
        string Config(string key) => $"server: {{host: 127.0.0.1, port: {port}, auth_key: '{key}'}}\ndoods: {{}}\n";
        using var egret = await EgretServer.StartAsync(Config(""));
        await Eventually.TrueAsync(() => Loopback.IsListeningAsync(port));
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{port}") };
        async Task<int> StatusAsync(object request) => (int)(await http.PostAsJsonAsync("/detect", request)).StatusCode;
        using var local = new TcpListener(IPAddress.Loopback, 0);
        local.Start();
        var localPort = ((IPEndPoint)local.LocalEndpoint).Port;

        Assert.Equal(200, await StatusAsync(await RequestAsync()));
        foreach (var start in (string[])["http://127.0.0.1", "http://localhost", "http://[::ffff:127.0.0.1]", "rtsp://127.0.0.1"])
            Assert.Equal((start, 403), (start, await StatusAsync(Request($"{start}:{localPort}/"))));
        Assert.False(local.Pending());

        using var socket = new ClientWebSocket();
        await socket.ConnectAsync(new($"ws://127.0.0.1:{port}/detect"), default);
        var listening = socket.ReceiveAsync(new byte[16], default);
        await File.WriteAllTextAsync(egret.ConfigPath, Config("swordfish"));
        await Eventually.TrueAsync(() => listening.IsFaulted);

        http.DefaultRequestHeaders.Add("doods-auth-key", "swordfish");
        Assert.Equal(200, await StatusAsync(Request(files.UrlOf("frame.jpg"))));
    }
}
