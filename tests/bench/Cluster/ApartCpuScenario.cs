using System.Text.Json.Nodes;

namespace Egret.Bench.Cluster;

/// <summary>The same cameras under one process and under the services apart, in turn, each for one whole loop.</summary>
internal sealed class ApartCpuScenario : IScenario
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(45), Span = TimeSpan.FromSeconds(Clips.BusySeconds);

    public string Name => "cluster-cpu";

    public async Task RunAsync(Report report)
    {
        using var cameras = await RtspServer.StartAsync();
        await cameras.PublishFileAsync("busy", await Clips.BusyAsync());
        await cameras.PublishFileAsync("quiet", await Clips.QuietAsync());
        var config = "auth: {enabled: false}\ncameras:\n" + string.Concat(
            Enumerable.Range(0, 8).Select(number => $"  cam{number}: {cameras.UrlOf(number < 2 ? "busy" : "quiet")}\n"));

        (double Cpu, long Skipped) together, apart;
        using (var egret = await EgretServer.StartAsync(config))
            together = await MeasureAsync([egret.Process.Id], () => egret.GetJsonAsync("/api/stats"));
        using (var cluster = await EgretCluster.CreateAsync(config))
        {
            await cluster.StartAsync("recorder-1", "detector-1", "decoder-1", "tracker-1", "notifier-1", "gateway-1");
            apart = await MeasureAsync(
                [.. cluster.Pids], async () => JsonNode.Parse(await cluster.ReadAsync("/api/stats", "gateway-1"))!);
        }

        report.Figure(
            "CPU with the services apart, Redis and PostgreSQL included, on 2 busy and 6 quiet cameras",
            $"{apart.Cpu / together.Cpu:F2}× one process ({apart.Cpu:F0} against {together.Cpu:F0} ms/s), " +
                $"{apart.Skipped} and {together.Skipped} frames skipped",
            "≤ 1.35×",
            apart.Cpu <= 1.35 * together.Cpu && apart.Skipped == 0);
    }

    private static async Task<(double, long)> MeasureAsync(IReadOnlyList<int> pids, Func<Task<JsonNode>> stats)
    {
        async Task<long> SkippedAsync() => (await stats())["cameras"]!.AsObject().Sum(camera =>
            (double)camera.Value!["process_fps"]! > 0
                ? (long)camera.Value["frames_skipped"]!
                : throw new InvalidOperationException($"{camera.Key} is not being analysed."));

        await Task.Delay(WarmUp);
        var before = await SkippedAsync();
        var cpu = (await ProcessTree.CpuMsPerSecondAsync(Span, pids))[0];
        return (cpu, await SkippedAsync() - before);
    }
}
