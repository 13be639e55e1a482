using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Egret.Host.Tests.Config;

[Slow]
public sealed class FirstRunTests
{
    [Fact]
    public async Task With_no_config_serve_makes_one_and_a_camera_is_tried_and_added_through_the_API()
    {
        using var folder = new TempFolder();
        using var camera = await RtspServer.StartAsync();
        await camera.PublishFileAsync("door", await PatternVideo.MakeAsync(folder, "h265", sound: true));
        var port = Loopback.FreePort();
        using var egret = new ChildProcess(
            "env",
            ["-C", folder.Root, Repository.Egret, "serve", "--listen", $"127.0.0.1:{port}"],
            new Dictionary<string, string?> { ["EGRET_MODELS"] = Prerequisite.Models, ["CONFIG_FILE"] = null });
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{port}") };
        await Eventually.TrueAsync(
            async () => egret.Output.Contains("Sign in as admin") && await Loopback.IsListeningAsync(port));
        var password = egret.Output.Split('\n').First(line => line.StartsWith("Sign in", StringComparison.Ordinal))
            .Split(' ')[^1];
        await http.PostAsJsonAsync("/api/login", new { user = "admin", password });
        // Its usual port may be another test's.
        await http.PutAsync("/api/config/set?restream.enabled=false", null);
        async Task<JsonNode> Probe(string url) =>
            (await (await http.PostAsJsonAsync("/api/config/probe", new { url })).Content.ReadFromJsonAsync<JsonNode>())!;

        var seen = await Probe(camera.UrlOf("door"));
        Assert.Equal("h265 320x240 true", $"{seen["codec"]} {seen["width"]}x{seen["height"]} {seen["audio"]}");
        Assert.Equal([0xFF, 0xD8], Convert.FromBase64String($"{seen["jpeg"]}")[..2]);

        var missing = await Probe($"rtsp://me:hunter2@127.0.0.1:{camera.Port}/absent");
        Assert.Contains("no stream at this path", $"{missing["message"]}");
        Assert.DoesNotContain("hunter2", $"{missing} {egret.Log}");

        // The file is a good video, so only the guard keeps its picture out of the reply.
        var file = folder.PathOf("h265-320x240.mkv");
        string[] refused =
        [
            file, $"file://{file}", $"concat:{file}", $"-i {file}", $"{camera.UrlOf("door")} -i {file}",
            $"{camera.UrlOf("door")}?listen", $"tcp://127.0.0.1:{camera.Port}", "",
        ];
        foreach (var url in refused)
            Assert.Equal((url, "400"), (url, $"{(await Probe(url))["status"]}"));

        (await http.PutAsync($"/api/config/set?cameras.door={camera.UrlOf("door")}", null)).EnsureSuccessStatusCode();
        Assert.Contains($"cameras:\n  door: {camera.UrlOf("door")}\n", await File.ReadAllTextAsync(folder.PathOf("config.yml")));
        await Eventually.TrueAsync(async () =>
            (bool?)(await http.GetFromJsonAsync<JsonNode>("/api/stats"))!["cameras"]!["door"]?["online"] == true);
    }
}
