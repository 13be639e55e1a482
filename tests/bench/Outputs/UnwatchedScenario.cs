using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Egret.Bench.Outputs;

/// <summary>Two Egrets at once on the same streams, so that whatever disturbs the one disturbs the other.</summary>
internal sealed class UnwatchedScenario : IScenario
{
    private const double Target = 1.02;
    private const int Cameras = 2;
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(40);

    public string Name => "outputs";

    public async Task RunAsync(Report report)
    {
        using var server = await RtspServer.StartAsync();
        await server.PublishFileAsync("busy", await Clips.BusyAsync(height: 360));
        await server.PublishFileAsync("quiet", await Clips.QuietAsync());
        var port = Loopback.FreePort();
        string Config(string root, string camera) => $"restream: {{enabled: false}}\n{root}\ncameras:\n" + string.Concat(
            from scene in (string[])["busy", "quiet"]
            from number in Enumerable.Range(0, Cameras)
            select $"  {scene}{number}: {{ffmpeg: {{inputs: ['{server.UrlOf(scene)}']}}, {camera}}}\n");
        using var without = await EgretServer.StartAsync(Config("", ""));
        using var with = await EgretServer.StartAsync(
            Config(
                $"watsor: {{http: {{sign_in: false, port: {port}}}}}",
                "watsor: {encoder: -f mpegts -c:v libx264 -pix_fmt yuv420p}"));
        await Task.Delay(WarmUp);

        var cpu = await ProcessTree.CpuMsPerSecondAsync(
            TimeSpan.FromSeconds(2 * Clips.BusySeconds), [without.Process.Id], [with.Process.Id]);
        report.Figure(
            "CPU of outputs that nobody watches",
            $"{cpu[1] / cpu[0]:F3}× having none ({cpu[1]:F0} against {cpu[0]:F0} ms/s)",
            $"≤ {Target}×",
            cpu[1] / cpu[0] <= Target);

        // This also shows that the outputs were there to be watched.
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{port}") };
        foreach (var (kind, name) in ((string, string)[])[("mjpeg", "Motion JPEG"), ("mpegts", "MPEG-TS")])
        {
            using var leave = new CancellationTokenSource();
            using var video = await http.GetAsync($"/video/{kind}/busy0", HttpCompletionOption.ResponseHeadersRead);
            var watching = video.EnsureSuccessStatusCode().Content.CopyToAsync(Stream.Null, leave.Token);
            await Task.Delay(TimeSpan.FromSeconds(5));
            cpu = await ProcessTree.CpuMsPerSecondAsync(TimeSpan.FromSeconds(10), [without.Process.Id], [with.Process.Id]);
            var fps = (double)(await http.GetFromJsonAsync<JsonNode>("/metrics"))!["cameras"]![0]!["fps"]!["visual_effects"]!;
            report.Figure(
                $"CPU of watching one 640×360 camera as {name}", $"{cpu[1] - cpu[0]:F0} ms/s more, at {fps:F0} frames a second");
            await leave.CancelAsync();
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
