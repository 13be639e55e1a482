namespace Egret.Bench.Watching;

/// <summary>What three more cameras add to one, each at its highest over the second half of a run.</summary>
internal sealed class MemoryScenario : IScenario
{
    private const double TargetMb = 20, FirstTargetMb = 250;

    public string Name => "memory";

    public async Task RunAsync(Report report)
    {
        foreach (var (scene, clip) in new[] { ("quiet", await Clips.QuietAsync()), ("busy", await Clips.BusyAsync()) })
        {
            using var server = await RtspServer.StartAsync();
            await server.PublishFileAsync("main", clip);
            var rig = new Rig(server.UrlOf("main"), null);
            var (one, four) = (await PeakAsync(rig, 1), await PeakAsync(rig, 4));
            var each = (four - one) / 3;
            report.Figure(
                $"Memory per added {scene} camera",
                $"{each:F0} MB ({four:F0} MB with four)",
                $"≤ {TargetMb} MB",
                each <= TargetMb);
            report.Figure($"Memory with one {scene} camera", $"{one:F0} MB", $"≤ {FirstTargetMb} MB", one <= FirstTargetMb);
        }
    }

    private static async Task<double> PeakAsync(Rig rig, int cameras)
    {
        using var egret = await rig.StartEgretAsync(cameras);
        await Task.Delay(TimeSpan.FromSeconds(20));
        var peak = 0.0;
        for (var second = 0; second < 20; second++, await Task.Delay(1000))
            peak = Math.Max(peak, ProcessTree.MemoryMb(egret.Process.Id));
        return peak;
    }
}
