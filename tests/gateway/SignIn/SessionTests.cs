using System.Buffers.Text;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Egret.Gateway.SignIn;
using Egret.Platform;

namespace Egret.Gateway.Tests.SignIn;

public sealed class SessionTests
{
    private const string Probe = "GET /api/version";

    [Fact]
    public async Task The_cookie_is_a_jwt_that_also_works_as_bearer_until_it_expires()
    {
        await using var gateway = await GatewayHost.StartAsync();
        var login = await gateway.LoginAsync(await gateway.PasswordAsync(), user: "Admin ");
        var cookie = GatewayHost.CookieOf(login);
        var token = cookie["frigate_token=".Length..];

        Assert.Contains("httponly", login.Headers.GetValues("Set-Cookie").Single());
        var claims = JsonNode.Parse(Base64Url.DecodeFromChars(token.Split('.')[1]))!;
        Assert.Equal(gateway.Clock.GetUtcNow().AddDays(1).ToUnixTimeSeconds(), (long)claims["exp"]!);
        Assert.Equal(200, await gateway.StatusAsync(Probe, ("Cookie", cookie)));
        Assert.Equal(200, await gateway.StatusAsync(Probe, ("Authorization", $"Bearer {token}")));
        Assert.Equal(401, await gateway.StatusAsync(Probe, ("Authorization", $"Bearer {token}x")));

        gateway.Clock.Advance(TimeSpan.FromDays(1));
        Assert.Equal(401, await gateway.StatusAsync(Probe, ("Cookie", cookie)));
    }

    [Fact]
    public async Task An_open_page_stays_signed_in_until_it_signs_out()
    {
        await using var gateway = await GatewayHost.StartAsync();
        var first = await gateway.SignInAsync();
        gateway.Clock.Advance(TimeSpan.FromHours(13));
        var renewed = GatewayHost.CookieOf(await gateway.SendAsync("GET /api/profile", ("Cookie", first)));
        gateway.Clock.Advance(TimeSpan.FromHours(13));

        Assert.Equal(200, await gateway.StatusAsync("POST /api/logout", ("Cookie", renewed)));
        Assert.Equal(401, await gateway.StatusAsync(Probe, ("Cookie", renewed)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Signing_out_ends_every_cookie_that_the_browser_has_had_and_no_other_browsers(int signsOutWith)
    {
        await using var gateway = await GatewayHost.StartAsync();
        var (first, elsewhere) = (await gateway.SignInAsync(), await gateway.SignInAsync());
        gateway.Clock.Advance(TimeSpan.FromHours(13));
        var renewed = GatewayHost.CookieOf(await gateway.SendAsync("GET /api/profile", ("Cookie", first)));
        gateway.Http.DefaultRequestHeaders.Add("Cookie", renewed);
        string[] cookies = [first, renewed, await gateway.SignInAsync()];
        gateway.Http.DefaultRequestHeaders.Clear();

        Assert.Equal(200, await gateway.StatusAsync("POST /api/logout", ("Cookie", cookies[signsOutWith])));

        foreach (var cookie in cookies)
            Assert.Equal(401, await gateway.StatusAsync(Probe, ("Cookie", cookie)));
        Assert.Equal(200, await gateway.StatusAsync(Probe, ("Cookie", elsewhere)));
    }

    [Fact]
    public async Task The_password_is_shown_once_and_a_reset_ends_every_session()
    {
        using var data = new TempFolder();
        string password, cookie;
        await using (var first = await GatewayHost.StartAsync(data: data.Root))
            (password, cookie) = (await first.PasswordAsync(), await first.SignInAsync());

        await using (var second = await GatewayHost.StartAsync(data: data.Root))
        {
            await second.Get<IEnumerable<Microsoft.Extensions.Hosting.IHostedService>>().OfType<AdminPassword>().Single()
                .ExecuteTask!;
            Assert.Equal(0, second.Passwords.Reader.Count);
            Assert.Equal(200, await second.StatusAsync(Probe, ("Cookie", cookie)));
        }

        var stored = Encoding.Latin1.GetString(await File.ReadAllBytesAsync(data.PathOf("egret.db")));
        Assert.Contains("admin", stored);
        Assert.DoesNotContain(password, stored);
        Assert.DoesNotContain(cookie.Split('.')[^1], stored);

        await using var reset = await GatewayHost.StartAsync(
            GatewayHost.Door + "auth: {reset_admin_password: true}", data: data.Root);
        Assert.Equal(200, await reset.StatusAsync(Probe, ("Cookie", await reset.SignInAsync())));
        Assert.Equal(401, await reset.StatusAsync(Probe, ("Cookie", cookie)));
        Assert.Equal(HttpStatusCode.Unauthorized, (await reset.LoginAsync(password)).StatusCode);
    }

    [Fact]
    public async Task Wrong_passwords_are_throttled_by_login_and_basic_alike()
    {
        await using var gateway = await GatewayHost.StartAsync();
        var password = await gateway.PasswordAsync();
        var session = ("Cookie", await gateway.SignInAsync());
        Assert.All(
            await Task.WhenAll(Enumerable.Range(0, 30).Select(_ => gateway.StatusAsync(Probe, Basic(password)))),
            status => Assert.Equal(200, status));

        var typos = await Task.WhenAll(Enumerable.Range(0, 15).Select(i => gateway.StatusAsync(Probe, Basic($"typo{i}"))));

        Assert.Equal((FailureThrottle.Burst, 5), (typos.Count(status => status == 401), typos.Count(status => status == 429)));
        Assert.Equal(HttpStatusCode.TooManyRequests, (await gateway.LoginAsync(password)).StatusCode);
        Assert.Equal(200, await gateway.StatusAsync(Probe, session));
        gateway.Clock.Advance(FailureThrottle.Interval);
        Assert.Equal(HttpStatusCode.OK, (await gateway.LoginAsync(password)).StatusCode);
    }

    [Theory]
    [InlineData("", 400)]
    [InlineData("[1]", 400)]
    [InlineData("""{"user":"admin"}""", 400)]
    [InlineData("""{"user":"nobody","password":"x"}""", 401)]
    [InlineData(null, 413)]
    public async Task A_bad_login_gets_a_message(string? body, int status)
    {
        await using var gateway = await GatewayHost.StartAsync();

        var response = await gateway.Http.PostAsync("/api/login", new StringContent(body ?? new string(' ', 20_000)));

        Assert.Equal(status, (int)response.StatusCode);
        Assert.NotEmpty((string)JsonNode.Parse(await response.Content.ReadAsStringAsync())!["message"]!);
    }

    [Theory]
    [InlineData("2001:db8::1", "2001:db8::2", true)]
    [InlineData("2001:db8::1", "2001:db8:0:1::1", false)]
    [InlineData("::ffff:192.0.2.1", "192.0.2.1", true)]
    [InlineData("::ffff:192.0.2.1", "::ffff:192.0.2.2", false)]
    public void The_throttle_counts_by_host(string failing, string other, bool blocked)
    {
        var throttle = new FailureThrottle(new Microsoft.Extensions.Time.Testing.FakeTimeProvider());
        for (var i = 0; i < FailureThrottle.Burst; i++)
            throttle.NoteFailure(IPAddress.Parse(failing));

        Assert.Equal(blocked, throttle.IsBlocked(IPAddress.Parse(other)));
    }

    private static (string, string) Basic(string password) =>
        ("Authorization", $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"admin:{password}"))}");
}
