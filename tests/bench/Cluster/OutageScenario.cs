using System.Diagnostics;

namespace Egret.Bench.Cluster;

internal sealed class OutageScenario : IScenario
{
    private static readonly TimeSpan Outage = TimeSpan.FromSeconds(60);

    public string Name => "cluster-outages";

    public async Task RunAsync(Report report)
    {
        using var rig = await RecordedCluster.StartAsync();
        var cluster = rig.Cluster;
        await MeasureAsync("Redis down for 60 s", cluster.Redis.StopAsync, Outage, () => cluster.Redis.StartAgainAsync());
        await MeasureAsync("Redis back empty", cluster.Redis.StopAsync, default, () =>
            cluster.Redis.StartAgainAsync(empty: true));
        await MeasureAsync("PostgreSQL down for 60 s", cluster.Postgres.StopAsync, Outage, cluster.Postgres.StartAgainAsync);

        async Task MeasureAsync(string what, Func<Task> stop, TimeSpan lasting, Func<Task> start)
        {
            var from = EgretCluster.Now - 2;
            await stop();
            await Task.Delay(lasting);
            await start();
            var (back, clock) = (EgretCluster.Now, Stopwatch.StartNew());
            await Eventually.TrueAsync(async () =>
                (await cluster.SendAsync(HttpMethod.Get, "/api/events")).IsSuccessStatusCode
                && (await cluster.ListAsync(FormattableString.Invariant($"/api/events?after={back}"))).Count > 0);
            var recovery = clock.Elapsed.TotalSeconds;
            await rig.ReportFramesAsync(report, what, from);
            report.Figure("Then, until a new visit is an event", $"{recovery:F0} s, with visits up to 19 s apart", "unaided");
        }
    }
}
