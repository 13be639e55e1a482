using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using Egret.Platform;

namespace Egret.Gateway.Tests.SignIn;

public sealed class AccessTests
{
    [Theory]
    [InlineData("127.0.0.0/8", null, 200)]
    [InlineData("192.0.2.0/24", null, 401)]
    [InlineData("192.0.2.0/24", "X-Forwarded-For", 401)]
    [InlineData("192.0.2.0/24", LocalRelay.Header, 401)]
    [InlineData("127.0.0.0/8", "X-Forwarded-For", 401)]
    public async Task A_trusted_network_is_judged_by_the_connection_alone(string network, string? header, int status)
    {
        await using var gateway = await GatewayHost.StartAsync(GatewayHost.Door + $"auth: {{trusted_networks: [{network}]}}");
        var claim = header == LocalRelay.Header ? "guess 192.0.2.7" : "192.0.2.7";

        Assert.Equal(status, await gateway.StatusAsync("GET /api/version", header is null ? [] : [(header, claim)]));
    }

    [Fact]
    public async Task The_proxy_reaches_the_gateway_as_the_viewer_and_not_as_loopback()
    {
        await using var gateway = await GatewayHost.StartAsync(GatewayHost.Door + "auth: {trusted_networks: [127.0.0.2/32]}");
        using var trusted = new HttpClient(new SocketsHttpHandler
        {
            ConnectCallback = async (to, ct) =>
            {
                var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
                socket.Bind(IPEndPoint.Parse("127.0.0.2"));
                await socket.ConnectAsync(to.DnsEndPoint, ct);
                return new NetworkStream(socket, ownsSocket: true);
            },
        });

        var response = await trusted.GetAsync(new Uri(gateway.Http.BaseAddress!, "/vod-transcoded/vod/event/none/master.m3u8"));

        Assert.Contains("The upstream answered 404", await response.Content.ReadAsStringAsync());
    }

    [Theory]
    [InlineData("Sec-Fetch-Site", "same-origin", 200)]
    [InlineData("Sec-Fetch-Site", "same-site", 403)]
    [InlineData("Origin", "http://egret.test", 200)]
    [InlineData("Origin", "http://egret.test:81", 403)]
    [InlineData("Origin", "null", 403)]
    public async Task Only_egrets_own_pages_may_change_things(string header, string value, int status)
    {
        await using var gateway = await GatewayHost.StartAsync(GatewayHost.Door + GatewayHost.Open);

        Assert.Equal(status, await gateway.StatusAsync("POST /api/logout", ("Host", "egret.test"), (header, value)));
    }

    [Fact]
    public async Task Another_sites_page_cannot_open_the_websocket()
    {
        await using var gateway = await GatewayHost.StartAsync(GatewayHost.Door + GatewayHost.Open);
        using var socket = new ClientWebSocket { Options = { CollectHttpResponseDetails = true } };
        socket.Options.SetRequestHeader("Origin", "http://other.test");

        await Assert.ThrowsAsync<WebSocketException>(
            () => socket.ConnectAsync(new($"ws://{gateway.Http.BaseAddress!.Authority}/api/door/live"), default));

        Assert.Equal(HttpStatusCode.Forbidden, socket.HttpStatusCode);
    }

    [Fact]
    public async Task Health_tells_its_causes_only_after_sign_in()
    {
        await using var gateway = await GatewayHost.StartAsync();

        var stranger = await gateway.SendAsync("GET /healthz");
        var admin = await gateway.SendAsync("GET /healthz", ("Cookie", await gateway.SignInAsync()));

        Assert.Equal(HttpStatusCode.ServiceUnavailable, stranger.StatusCode);
        Assert.Equal("""{"status":"unhealthy","checks":null}""", await stranger.Content.ReadAsStringAsync());
        Assert.Contains("The recorder is not running.", await admin.Content.ReadAsStringAsync());
    }
}
