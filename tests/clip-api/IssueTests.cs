using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Egret.ClipApi.Tests;

[Collection<OnClipApiServer>]
public sealed class IssueTests(ClipApiServer server)
{
    [Theory]
    [InlineData("/api/v1/clips")]
    [InlineData("/api/clips")]
    public async Task A_key_finds_its_store_and_lists_its_cameras(string root)
    {
        using var client = await server.OpenStoreAsync();
        await Eventually.TrueAsync(async () =>
            (bool)(await client.Http.GetFromJsonAsync<JsonArray>($"{root}/cameras"))![1]!["isOnline"]!);

        var who = (await client.Http.GetFromJsonAsync<JsonObject>($"{root}/whoami"))!;
        var cameras = (await client.Http.GetFromJsonAsync<JsonArray>($"{root}/cameras"))!;

        Assert.Matches("^csk_[a-z0-9]{8}_[A-Za-z0-9]{22}$", client.Key);
        Assert.Equal(
            [client.Store, "Main Street Coffee", "POS reconciliation", client.Key[..12], "clips:read"],
            "storeId storeName keyName keyPrefix scopes".Split(' ').Select(name => (string?)who[name]));
        Assert.Matches(@"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$", (string?)who["keyCreatedAt"]);
        Assert.Equal(
            ["door", "7", "7 · Register", "Register", "Amcrest", "IP4M-1041", "false"],
            "name cameraNumber displayName zone manufacturer model isOnline".Split(' ').Select(name => $"{cameras[0]![name]}"));
        Assert.Equal(5, (await client.Http.GetFromJsonAsync<JsonArray>($"/api/stores/{client.Store}/cameras"))!.Count);
        var picture = await File.ReadAllBytesAsync(await server.SaveAsync((string)cameras[1]!["snapshotUrl"]!));
        Assert.Equal([0xFF, 0xD8], picture[..2]);
    }

    [Fact]
    public async Task Curl_Python_Node_and_CSharp_each_get_links_in_their_own_way()
    {
        using var client = await server.OpenStoreAsync();
        var url = $"{client.Http.BaseAddress}api/v1/clips/issue";
        var (from, to) = (
            new DateTime(2025, 6, 1, 12, 1, 0, DateTimeKind.Utc),
            new DateTime(2025, 6, 1, 12, 1, 30, DateTimeKind.Utc));
        var asked = DateTime.UtcNow;
        string[] replies =
        [
            await ChildProcess.RunAsync(
                Prerequisite.Program("curl"),
                "-sS",
                "-X",
                "POST",
                url,
                "-H",
                $"X-DVRCloud-Key: {client.Key}",
                "-H",
                "Content-Type: application/json",
                "-d",
                $$"""
                {"storeId": "{{client.Store}}", "cameraName": "door",
                 "fromUtc": "2025-06-01T12:01:00Z", "toUtc": "2025-06-01T12:01:30Z"}
                """
            ),
            await ChildProcess.RunAsync(Prerequisite.Program("python3"), "-c", $$"""
                import datetime as d, json, urllib.request as web
                at = d.datetime(2025, 6, 1, 14, 1, tzinfo=d.timezone(d.timedelta(hours=2)))
                body = dict(storeId='{{client.Store}}', cameraName='door', fromUtc=at.isoformat(),
                            toUtc=(at + d.timedelta(seconds=30)).isoformat(), receiptId=4471)
                request = web.Request('{{url}}', json.dumps(body).encode(), {'X-DVRCloud-Key': '{{client.Key}}'})
                print(web.urlopen(request).read().decode())
                """),
            await ChildProcess.RunAsync(Prerequisite.Program("node"), "-e", $$"""
                const at = Date.UTC(2025, 5, 1, 12, 1);
                const body = { storeId: '{{client.Store}}', cameraName: 'door',
                               fromUtc: new Date(at), toUtc: new Date(at + 30000) };
                fetch('{{url}}', { method: 'POST', headers: { 'X-DVRCloud-Key': '{{client.Key}}' }, body: JSON.stringify(body) })
                  .then((reply) => reply.text()).then(console.log);
                """),
            await (await client.Http.PostAsJsonAsync(
                url,
                new
                {
                    storeId = new Guid(client.Store),
                    cameraName = "door",
                    fromUtc = from,
                    toUtc = to,
                    ttlMinutes = (int?)null,
                    userId = (string?)null,
                })).Content.ReadAsStringAsync(),
        ];

        foreach (var reply in replies.Select(text => JsonNode.Parse(text)!))
        {
            var folder = $"{client.Http.BaseAddress}api/v1/clips/play/{reply["token"]}";
            Assert.Equal(
                [
                    $"{folder}/master.m3u8",
                    $"{folder}/download.mp4",
                    $"{folder}/snapshot.jpg",
                    "2025-06-01T12:01:00Z",
                    "2025-06-01T12:01:30Z",
                    "door",
                    "30",
                    "16",
                ],
                "playbackUrl downloadUrl snapshotUrl fromUtc toUtc cameraName windowSeconds footageSeconds"
                    .Split(' ')
                    .Select(name => $"{reply[name]}"));
            Assert.StartsWith("ct_", (string?)reply["token"]);
            Assert.InRange(((DateTime)reply["expiresUtc"]!).AddMinutes(-30), asked.AddSeconds(-1), DateTime.UtcNow);
        }
    }

    [Theory]
    [InlineData("""{"cameraName": null}""", 400, """{"error":"missing_camera"}""")]
    [InlineData("""{"toUtc": "2025-06-01T12:00:00Z"}""", 400, """{"error":"to_must_be_after_from"}""")]
    [InlineData("""{"toUtc": "2025-06-01T18:00:53Z"}""", 400, """{"error":"window_too_large_max_6_hours"}""")]
    [InlineData("""{"storeId": "11111111-2222-3333-4444-555555555555"}""", 403, "")]
    [InlineData("""{"cameraName": "nowhere"}""", 404, """{"error":"camera_not_found"}""")]
    [InlineData("""{"cameraName": "safe"}""", 404, """{"error":"camera_not_found"}""")]
    [InlineData("""{"fromUtc": "2025-06-01T12:00:00"}""", 400, "fromUtc has no time zone")]
    [InlineData("""{"fromUtc": "2025-02-30T12:00:00Z"}""", 400, "invalid_time")]
    [InlineData("""{"ttlMinutes": "soon"}""", 400, "$.ttlMinutes")]
    [InlineData("""{"userName": "a\u0000b"}""", 400, "userName may have 200")]
    [InlineData("""{"fromUtc": "2025-06-01 17:30:52.123456789+0530"}""", 200, "\"fromUtc\":\"2025-06-01T12:00:52.123456Z\"")]
    public async Task Each_fault_has_its_status_and_body(string changes, int status, string body)
    {
        using var client = await server.OpenStoreAsync();

        using var reply = await client.AskAsync(changes);

        var text = await reply.Content.ReadAsStringAsync();
        Assert.Equal(status, (int)reply.StatusCode);
        Assert.True(body is "" or ['{', ..] ? text == body : text.Contains(body, StringComparison.Ordinal), text);
    }

    [Fact]
    public async Task A_store_with_no_cameras_is_not_paired()
    {
        using var client = await ClipApiClient.OpenAsync(
            server.Egret.Http, new { name = "Not open yet", cameras = Array.Empty<object>() });

        Assert.Equal("""{"error":"dvr_not_paired"}""", await (await client.AskAsync()).Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_signed_in_user_needs_no_key()
    {
        using var client = await server.OpenStoreAsync();
        using var login = await server.Egret.Http.PostAsJsonAsync(
            "/api/login",
            new { user = "admin", password = await server.Egret.PasswordAsync() });
        client.Http.DefaultRequestHeaders.Clear();
        Assert.Equal(HttpStatusCode.Unauthorized, (await client.AskAsync()).StatusCode);

        client.Http.DefaultRequestHeaders.Authorization = new(
            "Bearer",
            login.Headers.GetValues("Set-Cookie").First().Split('=', ';')[1]);

        Assert.Equal(HttpStatusCode.OK, (await client.AskAsync()).StatusCode);
        Assert.Equal("user:admin", (string?)(await server.Egret.GetJsonAsync($"/api/stores/{client.Store}/audit"))[0]!["caller"]);
    }

    [Fact]
    public async Task Behind_a_trusted_proxy_links_and_addresses_are_the_callers()
    {
        using var client = await server.OpenStoreAsync();

        var clip = await ClipApiClient.BodyAsync(await client.AskAsync(
            "{}",
            ("X-Forwarded-For", "203.0.113.9, 192.0.2.7, 127.0.0.1"),
            ("X-Forwarded-Proto", "https"),
            ("X-Forwarded-Host", "video.example"),
            ("X-Forwarded-Prefix", "/nvr"),
            ("Origin", "https://office.example"),
            ("Sec-Fetch-Site", "cross-site")));

        Assert.StartsWith("https://video.example/nvr/api/v1/clips/play/", (string?)clip["playbackUrl"]);
        Assert.Equal("192.0.2.7", (string?)(await server.Egret.GetJsonAsync($"/api/stores/{client.Store}/audit"))[0]!["address"]);
    }
}
