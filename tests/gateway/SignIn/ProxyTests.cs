using System.Net;
using Egret.Config;
using Egret.Gateway.SignIn;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Tests.SignIn;

public sealed class ProxyTests
{
    private const string Headers = "header_map: {user: Remote-User, role: Remote-Groups}";
    private const string Mapped =
        "header_map: {user: Remote-User, role: Remote-Groups, role_map: {admin: [it], family: [kin], gone: [ex]}}";
    private const string Trusted = "trusted_proxies: 192.0.2.1";

    [Theory]
    [InlineData(Trusted, Headers, "Remote-User: ann", "ann viewer")]
    [InlineData(Trusted, Headers, "Remote-User: ann; Remote-Groups: staff, Family", "ann family")]
    [InlineData(Trusted, Headers + ", default_role: family", "Remote-User: ann; Remote-Groups: staff", "ann family")]
    [InlineData(Trusted, Mapped + ", separator: '|'", "Remote-User: ann; Remote-Groups: kin|it", "ann admin")]
    [InlineData(Trusted, Mapped, "Remote-User: ann; Remote-Groups: admin", "ann viewer")]
    [InlineData(Trusted, Mapped, "Remote-User: ann; Remote-Groups: ex", "ann gone")]
    [InlineData(Trusted, Headers, "Remote-Groups: admin", null)]
    [InlineData("trusted_proxies: 192.0.2.2", Headers, "Remote-User: ann", null)]
    [InlineData("enabled: true", Headers, "Remote-User: ann", null)]
    [InlineData("enabled: true", Headers + ", auth_secret: s3", "Remote-User: ann; X-Proxy-Secret: s3", "ann viewer")]
    [InlineData(Trusted, Headers + ", auth_secret: s3", "Remote-User: ann; X-Proxy-Secret: s4", null)]
    [InlineData("enabled: false", Headers, "Remote-User: ann", "ann viewer")]
    [InlineData("enabled: false", "auth_secret: s3", "X-Proxy-Secret: s3", "anonymous viewer")]
    public void The_headers_count_only_from_the_proxy(string auth, string proxy, string sent, string? expected)
    {
        var config = ConfigFile.Parse($"{GatewayHost.Door}auth: {{{auth}, roles: {{family: door}}}}\nproxy: {{{proxy}}}").Config!;
        var headers = new HeaderDictionary();
        foreach (var header in sent.Split("; ").Select(line => line.Split(": ")))
            headers[header[0]] = header[1];

        var caller = ProxySignIn.CallerOf(config, IPAddress.Parse("192.0.2.1"), headers);

        Assert.Equal(expected, caller is null ? null : $"{caller.Name} {caller.Role}");
    }

    [Fact]
    public async Task With_sign_in_left_to_the_proxy_nobody_gets_round_it_and_its_users_reach_the_transcode_proxy()
    {
        await using var gateway = await GatewayHost.StartAsync(
            $"{GatewayHost.Door}auth: {{enabled: false, roles: {{family: door}}}}\nproxy: {{{Headers}, auth_secret: s3}}");
        (string, string)[] ann = [("Remote-User", "admin"), ("Remote-Groups", "family"), (ProxyConfig.SecretHeader, "s3")];

        Assert.Equal(401, await gateway.StatusAsync("GET /api/version"));
        Assert.Equal(200, await gateway.StatusAsync("GET /api/version", ann));
        Assert.Equal(403, await gateway.StatusAsync("PUT /api/users/admin/password", ann));
        Assert.Equal(404, await gateway.StatusAsync("GET /vod-transcoded/vod/event/none/master.m3u8", ann));
        Assert.Equal(403, await gateway.StatusAsync("GET /vod-transcoded/vod/yard/start/1/end/2/master.m3u8", ann));
    }

    [Fact]
    public async Task Behind_a_trusted_proxy_each_client_has_its_own_count_of_wrong_passwords_and_a_secure_cookie()
    {
        await using var gateway = await GatewayHost.StartAsync(GatewayHost.Door + "auth: {trusted_proxies: 127.0.0.1}");
        var password = await gateway.PasswordAsync();
        for (var i = 0; i < FailureThrottle.Burst; i++)
            gateway.Get<FailureThrottle>().NoteFailure(IPAddress.Parse("192.0.2.7"));
        Task<HttpResponseMessage> LoginAsync(string client)
        {
            gateway.Http.DefaultRequestHeaders.Clear();
            gateway.Http.DefaultRequestHeaders.Add("X-Forwarded-For", client);
            gateway.Http.DefaultRequestHeaders.Add("X-Forwarded-Proto", "https");
            return gateway.LoginAsync(password);
        }

        Assert.Equal(HttpStatusCode.TooManyRequests, (await LoginAsync("192.0.2.8, 192.0.2.7")).StatusCode);
        Assert.Contains("; secure", (await LoginAsync("192.0.2.8")).Headers.GetValues("Set-Cookie").Single());
    }
}
