namespace Egret.Bench.Watching;

/// <summary>CPU for each of 4 cameras. The programs run in turn, each for one whole loop of the same clip.</summary>
internal abstract class CpuScenario(string name, int keyframeSeconds, bool subStream, bool h265 = false) : IScenario
{
    private const int Cameras = 4;

    // Time for the JIT to finish, and for the clock overlay to be learnt.
    private static readonly TimeSpan EgretWarmUp = TimeSpan.FromSeconds(40), PeerWarmUp = TimeSpan.FromSeconds(10);

    public string Name => name;

    protected virtual double? QuietTarget => null;

    protected virtual double? BusyTarget => null;

    protected virtual double? MixedTarget => null;

    /// <summary>Whether Motion is measured in Egret's place.</summary>
    protected virtual bool OfMotion => false;

    public async Task RunAsync(Report report)
    {
        await MeasureAsync(
            report, "quiet", height => Clips.QuietAsync(keyframeSeconds, height, h265), Clips.QuietSeconds, QuietTarget);
        if (BusyTarget is not null || OfMotion)
            await MeasureAsync(report, "busy", height => Clips.BusyAsync(keyframeSeconds, height), Clips.BusySeconds, BusyTarget);
        if (MixedTarget is not null)
            await MeasureAsync(report, "tenth-busy", _ => Clips.MixedAsync(), Clips.MixedSeconds, MixedTarget);
    }

    private static async Task<double> MeasurePeerAsync(Func<string, ChildProcess> start, TimeSpan span)
    {
        using var folder = new TempFolder();
        var peers = Enumerable.Range(0, Cameras).Select(number => start(folder.PathOf($"{number}"))).ToList();
        try
        {
            await Task.Delay(PeerWarmUp);
            var cpu = await ProcessTree.CpuMsPerSecondAsync(span, [.. peers.Select(peer => peer.Id)]);
            foreach (var (number, peer) in peers.Index())
            {
                if (peer.HasExited
                    || !new DirectoryInfo(folder.PathOf($"{number}")).GetFiles().Any(file => file.Length > 100_000))
                {
                    throw new InvalidOperationException($"A peer did not record: {peer.Log}");
                }
            }

            return cpu[0] / Cameras;
        }
        finally
        {
            peers.ForEach(peer => peer.Dispose());
        }
    }

    private async Task MeasureAsync(Report report, string scene, Func<int, Task<string>> clip, int seconds, double? target)
    {
        var (main, sub) = (await clip(1080), subStream ? await clip(360) : null);
        using var server = await RtspServer.StartAsync();
        await server.PublishFileAsync("main", main);
        if (sub is not null)
            await server.PublishFileAsync("sub", sub);
        var rig = new Rig(server.UrlOf("main"), sub is null ? null : server.UrlOf("sub"));
        var span = TimeSpan.FromSeconds(seconds);

        var baseline = await MeasurePeerAsync(rig.StartBaseline, span);
        if (OfMotion)
        {
            var motion = await MeasurePeerAsync(rig.StartMotion, span);
            report.Figure($"Motion, per {scene} camera", $"{motion / baseline:F2}× the baseline ({motion:F0} ms/s)");
            return;
        }

        double cost;
        long skipped;
        using (var egret = await rig.StartEgretAsync(Cameras))
        {
            await Task.Delay(EgretWarmUp);
            var before = await SkippedAsync(egret);
            cost = (await ProcessTree.CpuMsPerSecondAsync(span, [egret.Process.Id]))[0] / Cameras;
            skipped = await SkippedAsync(egret) - before;
            var events = (await egret.GetJsonAsync("/api/events")).AsArray().Count;
            if (events > 0 != (scene != "quiet"))
                throw new InvalidOperationException($"The {scene} cameras raised {events} events: {egret.Process.Log}");
        }

        report.Figure(
            $"CPU per {scene} camera",
            $"{cost / baseline:F2}× the baseline ({cost:F0} against {baseline:F0} ms/s), {skipped} frames skipped",
            target is null ? null : $"≤ {target:F2}×",
            target is null || (cost / baseline <= target && skipped == 0));
    }

    public static async Task<long> SkippedAsync(EgretServer egret) =>
        (await egret.GetJsonAsync("/api/stats"))["cameras"]!
            .AsObject()
            .Sum(camera =>
                (double)camera.Value!["process_fps"]! > 0
                    ? (long)camera.Value["frames_skipped"]!
                    : throw new InvalidOperationException($"{camera.Key} is not being analysed: {egret.Process.Log}"));
}

internal sealed class UsualCpu() : CpuScenario("cpu", keyframeSeconds: 2, subStream: false)
{
    protected override double? QuietTarget => 0.15;

    protected override double? BusyTarget => 1;

    protected override double? MixedTarget => 0.4;
}

internal sealed class MotionCpu() : CpuScenario("cpu-motion", keyframeSeconds: 2, subStream: false)
{
    protected override bool OfMotion => true;
}

internal sealed class LongKeyframeCpu() : CpuScenario("cpu-4s-keyframes", keyframeSeconds: 4, subStream: false)
{
    protected override double? QuietTarget => 0.15;
}

internal sealed class LongestKeyframeCpu() : CpuScenario("cpu-10s-keyframes", keyframeSeconds: 10, subStream: false)
{
    protected override double? QuietTarget => 0.15;
}

internal sealed class H265Cpu() : CpuScenario("cpu-h265", keyframeSeconds: 2, subStream: false, h265: true)
{
    protected override double? QuietTarget => 0.35;
}

internal sealed class SubStreamCpu() : CpuScenario("cpu-sub-stream", keyframeSeconds: 2, subStream: true)
{
    protected override double? QuietTarget => 0.5;

    protected override double? BusyTarget => 2;
}
