namespace Egret.Bench.Cluster;

internal sealed class FailoverScenario : IScenario
{
    private const int Kills = 4;
    private const double TargetSeconds = 5 + CountedClip.KeyframeSeconds;

    public string Name => "cluster-failover";

    public async Task RunAsync(Report report)
    {
        using var rig = await RecordedCluster.StartAsync();
        var cluster = rig.Cluster;

        var from = EgretCluster.Now;
        foreach (var node in RecordedCluster.Nodes)
        {
            await cluster.StopAsync(node);
            await cluster.StartAsync(node);
            await Eventually.TrueAsync(() => cluster[node].Log.Contains("In the cluster", StringComparison.Ordinal));
            // As soon as it is ready, with no time for the cameras to be shared out again.
            await Task.Delay(TimeSpan.FromSeconds(1));
        }

        await rig.SettledAsync();
        await rig.ReportFramesAsync(report, "Rolling restart of all services", from);

        List<double> seconds = [];
        var random = new Random(1);
        for (var kill = 0; kill < Kills; kill++)
        {
            var victim = $"recorder-{1 + (kill % 2)}";
            var held = await RecordedCluster.Counted.ToAsyncEnumerable()
                .Where(async (camera, _) => await cluster.HolderAsync("recorder", camera) == victim).ToListAsync();
            await Task.Delay(random.Next(2000));
            var killed = EgretCluster.Now;
            await cluster.StopAsync(victim, Signal.Kill);
            foreach (var camera in held)
            {
                seconds.Add(
                    (await cluster.RecordedUntilAsync(camera, killed + 1)).First(file => file.Start > killed).Start - killed);
            }

            await cluster.StartAsync(victim);
            await rig.SettledAsync();
        }

        report.Figure(
            $"From a recorder's kill to its cameras' first frame on another, over {Kills} kills",
            $"median {Report.Percentile(seconds, 0.5):F1} s, most {seconds.Max():F1} s",
            $"≤ {TargetSeconds} s",
            seconds.Max() <= TargetSeconds);
    }
}
