using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Dialects;

namespace Egret.Watsor.Tests;

public sealed class SignInTests
{
    [Theory]
    [InlineData("", false)]
    [InlineData("http: {username: john}", false)]
    [InlineData("http: {username: john, password: secret}", true)]
    public void A_watsor_file_with_no_password_stays_open_to_its_clients(string http, bool signIn) => Assert.Equal(
        signIn,
        ConfigFile.Parse($"{http}\ncameras: [a: {{input: a.mp4, width: 64, height: 48}}]", "c.yml", KnownDialects.Environment)
            .Config!.Watsor!.Http!.SignIn);

    [Fact, Slow]
    public async Task With_no_password_of_their_own_the_routes_follow_egrets_sign_in()
    {
        using var folder = new TempFolder();
        var (port, video) = (Loopback.FreePort(), await PatternVideo.MakeAsync(folder, "h264", "160x120"));
        string Config(string keys = "", string auth = "") => $$$"""
            restream: {enabled: false}
            detect: {enabled: false}
            auth: { {{{auth}}} }
            watsor: {http: {port: {{{port}}}, {{{keys}}} }}
            cameras: {porch: '{{{video}}}', vault: {enabled: false}}
            """;
        using var egret = await EgretServer.StartAsync(Config());
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{port}") };
        await egret.SignInAsync();
        await Eventually.TrueAsync(() => Loopback.IsListeningAsync(port));
        var made = await egret.Http.PostAsJsonAsync("/api/tokens", new { name = "Wall", cameras = (string[])["porch"] });
        var token = (await made.Content.ReadFromJsonAsync<JsonNode>())!;
        var (admin, wall) = ($"admin:{await egret.PasswordAsync()}", $"any:{token["token"]}");
        Task<HttpResponseMessage> GetAsync(string route, string? login) => http.SendAsync(
            new(HttpMethod.Get, route) { Headers = { Authorization = login is null ? null : WatsorServer.Login(login) } },
            HttpCompletionOption.ResponseHeadersRead);
        async Task<int> StatusAsync(string route, string? login = null) => (int)(await GetAsync(route, login)).StatusCode;

        foreach (var route in (string[])["/", "/metrics", "/video/mjpeg/vault", "/video/mpegts/vault", "/snapshot/vault/person"])
            Assert.Equal((route, 401, 403), (route, await StatusAsync(route), await StatusAsync(route, wall)));
        Assert.Equal((200, 401), (await StatusAsync("/", admin), await StatusAsync("/", "admin:wrong")));
        using var stream = await GetAsync("/video/mjpeg/porch", wall);
        var watching = stream.EnsureSuccessStatusCode().Content.CopyToAsync(Stream.Null);
        await egret.Http.DeleteAsync($"/api/tokens/{token["id"]}");
        await Eventually.TrueAsync(() => watching.IsFaulted);

        foreach (var (config, status) in ((string, int)[])
        [
            (Config(auth: "trusted_networks: 127.0.0.1"), 200), (Config("password: own", "enabled: false"), 401),
            (Config("sign_in: false"), 200), (Config("password: ''"), 401),
        ])
        {
            await File.WriteAllTextAsync(egret.ConfigPath, config);
            await Eventually.TrueAsync(async () => await StatusAsync("/") == status);
        }

        await File.WriteAllTextAsync(egret.ConfigPath, $"{Config()}\ntls: {{enabled: true}}");
        await Eventually.TrueAsync(async () => await StatusAsync("/", admin) == 401);
    }
}
