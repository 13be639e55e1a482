using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Egret.Host.Tests;

/// <summary>The whole program, under settings and accidents that once left it silent.</summary>
public sealed class SilenceTests
{
    [Fact, Slow]
    public async Task A_visitor_is_reported_without_the_models_files_and_the_worker_outlives_its_folder()
    {
        using var temp = new TempFolder();
        await using var hook = new WebhookServer();
        await hook.StartAsync();
        var clip = await Stage.MakeAsync(
            "visitor.mp4", [.. await Stage.VisitsAsync([3], 6, 10), "-c:v", "libx264", "-preset", "ultrafast", "-g", "10"]);
        using var egret = await EgretServer.StartAsync(
            $$$"""
            auth: {enabled: false}
            restream: {enabled: false}
            model: {path: gone.onnx, labelmap_path: gone.txt}
            notifications:
              enabled: false
              offline_after: 15
              channels: {hook: {webhook: {url: '{{{hook.Url}}}'} }}
              rules: {people: {cameras: [Front porch], labels: [people]}}
            cameras:
              porch: {friendly_name: Front porch, notifications: {enabled: true}, ffmpeg: {inputs: ['{{{clip}}}']}}
            """,
            environment: new Dictionary<string, string?> { ["TMPDIR"] = temp.Root, ["TZ"] = "UTC" });
        Task<JsonNode> PostedAsync(string type) => Eventually.FindAsync(
            () => Task.FromResult(hook.Posts.Select(post => post.Json).FirstOrDefault(post => $"{post["type"]}" == type)), type);
        Task MeasuredAsync(string text) => Eventually.TrueAsync(
            async () => (await egret.Http.GetStringAsync("/metrics")).Contains(text, StringComparison.Ordinal));
        async Task<JsonNode> AnswerAsync() => (await egret.GetJsonAsync("/api/stats"))["cameras"]!["porch"]!["alerts"]!;

        Assert.Equal("Person on Front porch", $"{(await PostedAsync("alert"))["title"]}");
        var browser = new { url = "https://nvr.example/egret/", timezone = "Asia/Tokyo" };
        (await egret.Http.PutAsJsonAsync("/api/notifications/browser", browser)).EnsureSuccessStatusCode();
        var refused = await egret.Http.PutAsJsonAsync("/api/notifications/browser", new { url = "javascript:alert(1)" });
        var fault = await PostedAsync("detection_failed");

        Assert.Equal(HttpStatusCode.BadRequest, refused.StatusCode);
        Assert.Matches("gone.onnx cannot be used.*the default model is used", $"{fault["text"]}");
        var inTokyo = DateTimeOffset.FromUnixTimeSeconds((long)(double)fault["time"]!).AddHours(9);
        Assert.Contains($"{inTokyo:HH:mm:ss}", $"{fault["text"]}");
        Assert.Equal("https://nvr.example/egret/#/system", $"{fault["url"]}");
        await Eventually.TrueAsync(async () => await AnswerAsync() is var answer
            && $"{answer["state"]} {answer["reasons"]![0]!["kind"]}" == "yes warning");
        await Eventually.TrueAsync(async () => (await egret.GetJsonAsync("/healthz"))["checks"]!["alerts"] is { } check
            && $"{check["status"]} {check["description"]}"
                .StartsWith("degraded porch: A person would be reported to hook. The model", StringComparison.Ordinal));
        await MeasuredAsync("""camera="porch",state="yes"} 1""");

        var first = Assert.Single(Directory.GetDirectories(temp.Root, "egret-run-*"));
        Directory.Delete(first, recursive: true);

        await Eventually.TrueAsync(() => egret.Process.Log.Contains("lost its sockets", StringComparison.Ordinal));
        await Eventually.TrueAsync(async () => $"{(await AnswerAsync())["state"]}" == "yes");
        await MeasuredAsync("egret_decoder_frames_analysed_total");
        Assert.NotEqual(first, Assert.Single(Directory.GetDirectories(temp.Root, "egret-run-*")));
    }

    [Fact]
    public async Task A_worker_that_keeps_dying_is_unhealthy_until_one_lasts()
    {
        var state = new Worker.WorkerState(new("/nonexistent"));
        async Task<string> StatusAsync() => $"{(await state.CheckHealthAsync(new())).Status}";

        state.OnEnded("exited with code 1");
        state.OnEnded("exited with code 1");
        Assert.Equal("Healthy", await StatusAsync());
        state.OnEnded("exited with code 1");
        Assert.Equal("Unhealthy", await StatusAsync());
        state.OnSteady();
        Assert.Equal("Healthy", await StatusAsync());
    }
}
