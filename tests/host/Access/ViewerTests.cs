using System.Net;
using System.Net.Http.Json;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Egret.Host.Tests.Access;

/// <summary>The ways to a camera that one request to each route does not show.</summary>
[Collection<OnGuardedServer>]
public sealed class ViewerTests(GuardedServer server)
{
    private HttpClient Admin => server.Egret.Http;

    [Fact]
    public async Task The_websocket_tells_a_viewer_only_of_their_camera_and_takes_no_command_from_them()
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        using var socket = await ConnectAsync("ann", "/ws");
        var heard = new StringBuilder();
        async Task HearAsync(string text)
        {
            for (var buffer = new byte[1 << 16]; !heard.ToString().Contains(text, StringComparison.Ordinal);)
                heard.Append(Encoding.UTF8.GetString(buffer, 0, (await socket.ReceiveAsync(buffer, limit.Token)).Count));
        }

        await HearAsync("porch/snapshots/state");
        foreach (var topic in (string[])["porch/snapshots/set", "onConnect"])
        {
            var command = JsonSerializer.SerializeToUtf8Bytes(new { topic, payload = "OFF" });
            await socket.SendAsync(command, WebSocketMessageType.Text, true, limit.Token);
        }

        await HearAsync("camera_activity");
        foreach (var camera in (string[])["vault", "porch"])
            (await Admin.PostAsync($"/api/events/{camera}/ring_{camera}/create", null)).EnsureSuccessStatusCode();
        await HearAsync("ring_porch");

        Assert.Contains("steps/person", $"{heard}");
        Assert.All(server.Hidden.Words, word => Assert.DoesNotContain(word, $"{heard}"));
        Assert.Equal(1, (int)(await server.Egret.GetJsonAsync("/api/switches"))["cameras"]!["porch"]!["snapshots"]!);
    }

    [Fact]
    public async Task A_viewer_marks_only_their_own_incidents_as_seen()
    {
        string[] ids = [server.Own.IncidentId, server.Hidden.IncidentId];

        (await server.Viewer.PostAsJsonAsync("/api/reviews/viewed", new { ids })).EnsureSuccessStatusCode();

        var seen = await server.Egret.GetJsonAsync($"/api/review?reviewed=1&before={GuardedServer.Start + 9}");
        Assert.Equal(server.Own.IncidentId, (string)Assert.Single(seen.AsArray())!["id"]!);
    }

    [Fact]
    public async Task A_segment_that_was_converted_for_an_admin_is_not_handed_to_a_viewer()
    {
        var url = new Uri(Admin.BaseAddress!, $"/vod-transcoded/vod/event/{server.Hidden.EventId}/master.m3u8");
        while (url.AbsolutePath.EndsWith(".m3u8", StringComparison.Ordinal))
            url = new(url, (await Admin.GetStringAsync(url)).Split('\n').First(line => line is [not '#', ..]));

        Assert.NotEmpty(await Admin.GetByteArrayAsync(url));
        Assert.Equal(HttpStatusCode.Forbidden, (await server.Viewer.GetAsync(url)).StatusCode);
    }

    [Fact]
    public async Task A_viewer_gets_no_link_from_the_clip_api()
    {
        var order = new
        {
            storeId = ClipApi.Stores.Shop.Default.Id,
            cameraName = "vault",
            fromUtc = "2025-06-01T12:00:50Z",
            toUtc = "2025-06-01T12:00:54Z",
        };

        Assert.Equal(HttpStatusCode.OK, (await Admin.PostAsJsonAsync("/api/v1/clips/issue", order)).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await server.Viewer.PostAsJsonAsync("/api/v1/clips/issue", order)).StatusCode);
    }

    [Fact]
    public async Task Open_streams_end_when_a_right_a_user_or_a_token_is_taken_away()
    {
        await Task.WhenAll(server.AddViewerAsync("moved"), server.AddViewerAsync("removed"));
        var made = await Admin.PostAsJsonAsync("/api/tokens", new { name = "Player", cameras = (string[])["porch"] });
        var token = (await made.Content.ReadFromJsonAsync<JsonNode>())!;
        using ChildProcess other = Play("ann", GuardedServer.Password, "vault"),
            byUser = Play("removed", GuardedServer.Password, "porch"),
            byToken = Play("any", (string)token["token"]!, "porch");
        using var live = await ConnectAsync("moved", "/api/porch/live");
        await Eventually.TrueAsync(() => byUser.Output.Contains("\n0,", StringComparison.Ordinal)
            && byToken.Output.Contains("\n0,", StringComparison.Ordinal));

        await Admin.PutAsJsonAsync("/api/users/moved/role", new { role = "viewer", cameras = (string[])["vault"] });
        await Admin.DeleteAsync("/api/users/removed");
        await Admin.DeleteAsync($"/api/tokens/{token["id"]}");

        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        await Assert.ThrowsAsync<WebSocketException>(async () =>
        {
            for (var buffer = new byte[1 << 16]; ;)
                await live.ReceiveAsync(buffer, limit.Token);
        });
        await Eventually.TrueAsync(() => other.HasExited && byUser.HasExited && byToken.HasExited);
        await Eventually.TrueAsync(() => other.Errors.Contains("403 Forbidden", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_command_line_adds_a_user_and_resets_a_password_while_egret_runs()
    {
        async Task<string> UsersAsync(string words) =>
            (await ChildProcess.RunAsync(Repository.Egret, ["users", .. words.Split(' '), "--data", server.Egret.Data])).Trim();
        async Task<HttpResponseMessage> ProfileAsync(string password)
        {
            using var client = server.ClientFor(GuardedServer.BasicOf("bob", password));
            return await client.GetAsync("/api/profile");
        }

        var first = await UsersAsync("add Bob --camera vault");
        Assert.Contains("""allowed_cameras":["vault"]""", await (await ProfileAsync(first)).Content.ReadAsStringAsync());
        var second = await UsersAsync("reset bob");
        using var astray = new ChildProcess(Repository.Egret, ["users", "reset", "admin", "--data", $"{server.Egret.Data}/none"]);

        Assert.Equal(HttpStatusCode.Unauthorized, (await ProfileAsync(first)).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await ProfileAsync(second)).StatusCode);
        Assert.Contains("bob  viewer  vault", await UsersAsync("list"));
        Assert.Equal(1, await astray.WaitForExitAsync());
        Assert.Contains("--data", astray.Errors);
    }

    private ChildProcess Play(string user, string password, string camera) => new(
        "ffmpeg",
        [
            "-v", "error", "-rtsp_transport", "tcp", "-analyzeduration", "100000",
            "-i", $"rtsp://{user}:{Uri.EscapeDataString(password)}@127.0.0.1:{server.RtspPort}/{camera}",
            "-c", "copy", "-flush_packets", "1", "-f", "framecrc", "-",
        ]);

    private async Task<ClientWebSocket> ConnectAsync(string user, string path)
    {
        var socket = new ClientWebSocket();
        socket.Options.SetRequestHeader("Authorization", GuardedServer.BasicOf(user));
        await socket.ConnectAsync(new($"ws://127.0.0.1:{server.Egret.Port}{path}"), default);
        return socket;
    }
}
