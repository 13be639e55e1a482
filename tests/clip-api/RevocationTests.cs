using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;

namespace Egret.ClipApi.Tests;

[Collection<OnClipApiServer>]
public sealed class RevocationTests(ClipApiServer server)
{
    private const string Password = "a long enough one";

    private HttpClient Admin => server.Egret.Http;

    [Theory]
    [InlineData("removal", "")]
    [InlineData("removal by command", "")]
    [InlineData("demotion and promotion", "")]
    [InlineData("new password", "")]
    [InlineData("new password that keeps them", "token second key user's token's second's key's")]
    [InlineData("revoked token", "user's")]
    public async Task All_that_was_made_with_a_credential_ends_with_it(string change, string left)
    {
        using var bystander = await server.OpenStoreAsync();
        var (name, store) = ($"u{Guid.NewGuid():N}", bystander.Store);
        await Admin.PostAsJsonAsync("/api/users", new { username = name, password = Password, role = "admin" });
        using var user = Caller(store, new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{name}:{Password}"))));
        var made = await MakeTokenAsync(user);
        using var token = Caller(store, new("Bearer", $"{made["token"]}"));
        using var second = Caller(store, new("Bearer", $"{(await MakeTokenAsync(token))["token"]}"));
        using var key = await MakeKeyAsync(second);
        Dictionary<string, ClipApiClient> callers = new() { ["token"] = token, ["second"] = second, ["key"] = key };
        List<(string Name, string Url)> links = [];
        foreach (var (who, caller) in callers.Prepend(new("user", user)))
            links.AddRange((await LinksAsync(caller)).Select(url => ($"{who}'s", url)));
        var others = await LinksAsync(bystander);

        await ChangeAsync(change, name, $"{made["id"]}");

        List<string> working = [];
        foreach (var (who, caller) in callers)
            working.AddRange((await caller.AskAsync()).IsSuccessStatusCode ? [who] : []);
        foreach (var (who, url) in links)
            working.AddRange(await IsRevokedAsync(url) ? [] : [who]);
        Assert.Equal(left, string.Join(' ', working.Distinct()));
        foreach (var url in others)
            Assert.False(await IsRevokedAsync(url));
    }

    [Fact]
    public async Task Nothing_outlasts_the_token_that_it_was_made_with()
    {
        using var store = await server.OpenStoreAsync();
        var brief = await ClipApiClient.BodyAsync(
            await Admin.PostAsJsonAsync("/api/tokens", new { name = "Brief", role = "admin", days = 0.005 }));
        using var token = Caller(store.Store, new("Bearer", $"{brief["token"]}"));
        using var key = await MakeKeyAsync(token);

        var (second, link) = (await MakeTokenAsync(token), await key.IssueAsync("""{"ttlMinutes": 600}"""));

        var listed = (await server.Egret.GetJsonAsync("/api/tokens")).AsArray();
        double ExpiryOf(JsonNode made) => (double)listed.Single(each => $"{each!["id"]}" == $"{made["id"]}")!["expires"]!;
        Assert.Equal(ExpiryOf(brief), ExpiryOf(second));
        Assert.Equal((long)ExpiryOf(brief), ((DateTimeOffset)link["expiresUtc"]!).ToUnixTimeSeconds());
    }

    private static Task<JsonNode> MakeTokenAsync(ClipApiClient by) =>
        PostAsync(by, "/api/tokens", new { name = "Script", role = "admin" });

    private static async Task<JsonNode> PostAsync(ClipApiClient by, string path, object body) =>
        await ClipApiClient.BodyAsync(await by.Http.PostAsJsonAsync(path, body));

    private static async Task<string[]> LinksAsync(ClipApiClient by) =>
    [
        $"{(await by.IssueAsync())["playbackUrl"]}",
        $"{(await ClipApiClient.BodyAsync(await by.Http.GetAsync($"/api/stores/{by.Store}/cameras")))[0]!["snapshotUrl"]}",
    ];

    private static async Task<bool> IsRevokedAsync(string url)
    {
        using var stranger = new HttpClient();
        using var reply = await stranger.GetAsync(url);
        return (int)reply.StatusCode == 410 && await reply.Content.ReadAsStringAsync() == """{"error":"token_revoked"}""";
    }

    private async Task<ClipApiClient> MakeKeyAsync(ClipApiClient by) => new(
        $"{Admin.BaseAddress}",
        by.Store,
        $"{(await PostAsync(by, $"/api/stores/{by.Store}/keys", new { name = "POS" }))["key"]}");

    private ClipApiClient Caller(string store, AuthenticationHeaderValue login)
    {
        var caller = new ClipApiClient($"{Admin.BaseAddress}", store, "");
        caller.Http.DefaultRequestHeaders.Clear();
        caller.Http.DefaultRequestHeaders.Authorization = login;
        return caller;
    }

    private async Task ChangeAsync(string change, string user, string token)
    {
        switch (change)
        {
            case "removal":
                var reply = await ClipApiClient.BodyAsync(await Admin.DeleteAsync($"/api/users/{user}"));
                Assert.EndsWith("Script, Script, POS.", $"{reply["message"]}");
                break;
            case "removal by command":
                await ChildProcess.RunAsync(Repository.Egret, "users", "remove", user, "--data", server.Egret.Data);
                break;
            case "demotion and promotion":
                foreach (var role in (string[])["viewer", "admin"])
                    await ClipApiClient.BodyAsync(await Admin.PutAsJsonAsync($"/api/users/{user}/role", new { role }));
                break;
            case "revoked token":
                await ClipApiClient.BodyAsync(await Admin.DeleteAsync($"/api/tokens/{token}"));
                break;
            default:
                var body = new { password = "another long one", keep_tokens = change != "new password" };
                await ClipApiClient.BodyAsync(await Admin.PutAsJsonAsync($"/api/users/{user}/password", body));
                break;
        }
    }
}
