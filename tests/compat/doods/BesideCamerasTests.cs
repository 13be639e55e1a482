using System.Net.Http.Json;
using System.Text.Json.Nodes;
using static Egret.Doods.Tests.DoodsServer;

namespace Egret.Doods.Tests;

public sealed class BesideCamerasTests(DoodsServer other)
{
    [Fact, Slow]
    public async Task The_api_needs_a_key_and_a_remote_detector_serves_until_the_cpu_takes_over()
    {
        await other.ReadyAsync();
        var port = Loopback.FreePort();
        string Config(string key, int remotePort) => $$$"""
            auth: {enabled: false}
            restream: {enabled: false}
            cameras: {yard: '{{{other.Folder.PathOf("clip.mp4")}}}'}
            detectors: {shed: {type: remote, url: 'http://127.0.0.1:{{{remotePort}}}'}, gpu: {type: tensorrt}}
            doods: {server: {host: 127.0.0.1, port: {{{port}}}, auth_key: '{{{key}}}'}}
            """;
        using var egret = await EgretServer.StartAsync(Config("", other.Port));
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{port}") };
        async Task<int> StatusAsync(string query) => (int)(await http.GetAsync($"/detectors{query}")).StatusCode;
        async Task<JsonNode?> StatsAsync(string device) => (await egret.GetJsonAsync("/api/stats"))["detectors"]![device];

        await Eventually.TrueAsync(async () => (long?)(await StatsAsync("shed"))?["inferences"] > 0);
        Assert.Equal(401, await StatusAsync("?doods-auth-key="));
        Assert.Contains("Gpu=true", (string?)(await StatsAsync("gpu"))!["error"]);

        await File.WriteAllTextAsync(egret.ConfigPath, Config("swordfish", Loopback.FreePort()));
        await Eventually.TrueAsync(async () => await StatusAsync("?doods-auth-key=swordfish") == 200);
        await Eventually.TrueAsync(async () => (await StatsAsync("shed"))?["error"] is not null);
        Assert.Equal((401, 401), (await StatusAsync(""), await StatusAsync("?doods-auth-key=wrong")));
        http.DefaultRequestHeaders.Add("doods-auth-key", "swordfish");
        using var response = await http.PostAsJsonAsync("/detect", await RequestAsync());

        Assert.True(SeesWalker(await response.Content.ReadFromJsonAsync<JsonNode>()));
        await Eventually.TrueAsync(async () => (await http.GetStringAsync("/metrics"))
            .Contains("""egret_device_up{device="shed",kind="remote"} 0""", StringComparison.Ordinal));
        Assert.DoesNotContain("yard", await http.GetStringAsync("/metrics"));
        Assert.Contains("shed is benched", egret.Process.Log);
        Assert.DoesNotContain("swordfish", egret.Process.Log);

        // A picture that crashed its decoder would end the worker, and nothing else.
        ChildProcess.Send(
            ProcessTree.Children(egret.Process.Id).Single(pid => File.ReadAllText($"/proc/{pid}/cmdline").Contains("worker")),
            Signal.Kill);
        await Eventually.TrueAsync(() => egret.Process.Log.Contains("is started again"));
        await Eventually.TrueAsync(async () => await StatusAsync("") == 200);
    }

    [Fact, Slow]
    public async Task The_doctor_lists_decoders_and_times_each_device()
    {
        using var folder = new TempFolder();
        var config = folder.Write("config.yml", "cameras: {}\ndetectors: {own: {type: cpu}, gpu: {type: cuda}}");
        using var doctor = new ChildProcess(
            Repository.Egret,
            ["doctor", "--config", config],
            new Dictionary<string, string?> { ["EGRET_MODELS"] = Prerequisite.Models });

        Assert.Equal(0, await doctor.WaitForExitAsync());
        Assert.Contains("h264", doctor.Output);
        Assert.Matches(@"own \(cpu.*\): [0-9.]+ ms", doctor.Output);
        Assert.Contains("gpu (cuda): cannot be used", doctor.Output);
    }
}
