using System.Net;
using Egret.Config;
using Egret.Platform;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway.Tests.Tls;

/// <summary>The gateway here is told that it listens on every address, and really listens on loopback.</summary>
public sealed class DefaultsTests
{
    [Theory]
    [InlineData("127.0.0.1", "", false, false)]
    [InlineData("127.3.2.1", "", false, false)]
    [InlineData("::1", "", false, false)]
    [InlineData("0.0.0.0", "", false, true)]
    [InlineData("::", "", false, true)]
    [InlineData("192.0.2.1", "tls: {redirect: false}", false, true)]
    [InlineData("0.0.0.0", "auth: {enabled: false}", false, true)]
    [InlineData("0.0.0.0", "tls: {enabled: false}", false, false)]
    [InlineData("0.0.0.0", "", true, false)]
    [InlineData("0.0.0.0", "tls: {enabled: true}", true, true)]
    [InlineData("127.0.0.1", "tls: {certificate: a.pem}", true, true)]
    public void Https_is_on_beyond_loopback_unless_the_owner_says(string address, string config, bool plainHttp, bool on) =>
        Assert.Equal(on, new ListenAddress(new(IPAddress.Parse(address), 8971), plainHttp).UsesTls(Parse(config).Tls));

    [Theory]
    [InlineData("0.0.0.0", "8554", "127.0.0.1:8554")]
    [InlineData("::", "8554", "127.0.0.1:8554")]
    [InlineData("192.0.2.1", "9000", "127.0.0.1:9000")]
    [InlineData("127.3.2.1", "8554", "127.3.2.1:8554")]
    [InlineData("127.0.0.1", ":8554", "0.0.0.0:8554")]
    [InlineData("0.0.0.0", "192.0.2.1:8554", "192.0.2.1:8554")]
    public void The_restream_leaves_loopback_only_for_an_address_that_is_written(string pages, string listen, string used) =>
        Assert.Equal(used, $"{RestreamConfig.EndPointOf(listen, IPAddress.Parse(pages))}");

    [Fact]
    public async Task Beyond_loopback_plain_http_is_redirected_and_a_proxy_is_told_how_to_be_let_in()
    {
        await using var gateway = await GatewayHost.StartAsync(
            add: services => services.AddSingleton(new ListenAddress(new(IPAddress.Any, 8971))));
        using var http = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false });
        var (url, forwarded) = (gateway.Http.BaseAddress!, ("X-Forwarded-Proto", "https"));

        var moved = await http.GetAsync(url);
        var proxied = await gateway.SendAsync("GET /api/version", forwarded);

        Assert.Equal((307, $"https://{url.Authority}/"), ((int)moved.StatusCode, $"{moved.Headers.Location}"));
        Assert.Equal(400, (int)proxied.StatusCode);
        Assert.Contains("auth.trusted_proxies", await proxied.Content.ReadAsStringAsync());
        foreach (var way in (string[])["auth: {trusted_proxies: 127.0.0.1}", "proxy: {auth_secret: s}", "tls: {enabled: false}"])
        {
            gateway.Get<LiveConfig>().Apply(Parse(way));
            Assert.Equal(401, await gateway.StatusAsync("GET /api/version", forwarded, ("X-Proxy-Secret", "s")));
        }
    }

    [Theory]
    [InlineData("rebound.example.com:8971", "", 403)]
    [InlineData("rebound.example.com.:8971", "", 403)]
    [InlineData("nvr.example.com:8971", "allowed_hosts: NVR.example.com", 200)]
    [InlineData("nvr.example.com:8971", "trusted_proxies: 127.0.0.1", 200)]
    [InlineData("nvr.example.com", "", 200)]
    [InlineData("nvr.local:8971", "", 200)]
    [InlineData("egret:8971", "", 200)]
    [InlineData("192.0.2.1:8971", "", 200)]
    [InlineData("[::ffff:192.0.2.1]:8971", "", 200)]
    public async Task Without_sign_in_a_name_that_a_stranger_could_own_is_refused(string host, string keys, int status)
    {
        await using var gateway = await GatewayHost.StartAsync($"auth: {{enabled: false, {keys}}}");

        Assert.Equal(status, await gateway.StatusAsync("GET /api/version", ("Host", host)));
        Assert.Equal(200, await gateway.StatusAsync("GET /livez", ("Host", host)));
    }

    private static EgretConfig Parse(string text) => ConfigFile.Parse($"restream: {{enabled: false}}\n{text}").Config!;
}
