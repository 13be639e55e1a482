namespace Egret.Bench.Watching;

/// <summary>Whether the cost of quiet cameras grows no faster than their number.</summary>
internal sealed class FortyCamerasScenario : IScenario
{
    public string Name => "forty-cameras";

    public async Task RunAsync(Report report)
    {
        using var server = await RtspServer.StartAsync();
        await server.PublishFileAsync("main", await Clips.QuietAsync());
        var rig = new Rig(server.UrlOf("main"), null);
        var (four, forty) = (await MeasureAsync(rig, 4), await MeasureAsync(rig, 40));
        report.Figure(
            "CPU of 40 quiet cameras, against 4",
            $"{forty.Cpu / four.Cpu:F1}× ({forty.Cpu:F0} against {four.Cpu:F0} ms/s), {forty.Skipped} frames skipped",
            "≤ 11×",
            forty.Cpu / four.Cpu <= 11 && forty.Skipped == 0);
        report.Figure("Memory per added camera, from 4 to 40", $"{(forty.Mb - four.Mb) / 36:F0} MB ({forty.Mb:F0} MB in all)");
    }

    private static async Task<(double Cpu, double Mb, long Skipped)> MeasureAsync(Rig rig, int cameras)
    {
        using var egret = await rig.StartEgretAsync(cameras);
        await Task.Delay(TimeSpan.FromSeconds(cameras > 4 ? 70 : 40));
        var before = await CpuScenario.SkippedAsync(egret);
        var cpu = await ProcessTree.CpuMsPerSecondAsync(TimeSpan.FromSeconds(Clips.QuietSeconds), [egret.Process.Id]);
        return (cpu[0], ProcessTree.MemoryMb(egret.Process.Id), await CpuScenario.SkippedAsync(egret) - before);
    }
}
