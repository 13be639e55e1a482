using System.Globalization;
using System.Text.RegularExpressions;
using Egret.Cluster.Bus;
using Egret.Contracts;
using Egret.Platform.Bus;
using Microsoft.Extensions.Logging.Abstractions;

namespace Egret.Bench.Cluster;

/// <summary>
/// Simulated decoders, through real Redis, two trackers and PostgreSQL. A tenth of the cameras send 5 observations a second,
/// with a new visitor every 20 s; the others send one every 2 s. No pictures are taken.
/// </summary>
internal sealed class ScaleScenario : IScenario
{
    private const int VisitEverySeconds = 20;

    private static readonly string[] Trackers = ["tracker-1", "tracker-2"];
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(25);

    public string Name => "cluster-scale";

    public async Task RunAsync(Report report)
    {
        var few = await MeasureAsync(report, 100, TimeSpan.FromSeconds(60));
        var many = await MeasureAsync(report, 1000, TimeSpan.FromMinutes(5));
        report.Figure("CPU, 1,000 cameras against 100", $"{many / few:F1}×", "≤ 12×", many <= 12 * few);
    }

    private static async Task<double> MeasureAsync(Report report, int cameras, TimeSpan span)
    {
        using var cluster = await EgretCluster.CreateAsync("auth: {enabled: false}\ncameras:\n" +
            string.Concat(Enumerable.Range(0, cameras).Select(number => $"  cam{number}: rtsp://127.0.0.1:9/{number}\n")));
        await cluster.StartAsync(Trackers);
        await cluster.SharedAsync(cameras, Trackers);
        using var bus = new RedisBus(RedisAddress.Parse(cluster.Redis.Url), TimeProvider.System, NullLogger<RedisBus>.Instance);
        using var stop = new CancellationTokenSource();
        var sent = new long[1];
        var playing = Task.WhenAll(Enumerable.Range(0, cameras).Select(number => PlayAsync(bus, number, sent, stop.Token)));

        // The first scrape starts the counting.
        await LagsAsync(cluster);
        await Task.Delay(WarmUp);
        var (before, sentBefore, from) = (await LagsAsync(cluster), Interlocked.Read(ref sent[0]), EgretCluster.Now);
        var cpu = await ProcessTree.CpuMsPerSecondAsync(
            span, [.. Trackers.Select(name => cluster[name].Id)], [cluster.Redis.Process.Id], [cluster.Postgres.Process.Id]);
        var (lags, published) = (await LagsAsync(cluster), Interlocked.Read(ref sent[0]) - sentBefore);
        var memory = Trackers.Sum(name => ProcessTree.MemoryMb(cluster[name].Id));
        await stop.CancelAsync();
        await playing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        long Within(double bound) => lags[bound] - before.GetValueOrDefault(bound);
        var p99 = lags.Keys.Order().FirstOrDefault(bound => Within(bound) >= 0.99 * published, double.PositiveInfinity);
        var events = await cluster.Postgres.AskAsync($"SELECT COUNT(*) FROM events WHERE start_us > {(long)(from * 1e6)}");
        report.Figure(
            $"p99 lag, {cameras} cameras for {span.TotalMinutes} min",
            $"≤ {p99} s, over {published} observations and {events} events",
            "≤ 1 s",
            p99 <= 1);
        report.Figure(
            "Their CPU: trackers, Redis, PostgreSQL",
            $"{cpu[0]:F0}, {cpu[1]:F0} and {cpu[2]:F0} ms/s; {memory:F0} MB in trackers, " +
                $"{ProcessTree.MemoryMb(cluster.Redis.Process.Id):F0} MB in Redis");
        return cpu.Sum();
    }

    /// <summary>For each bound in seconds, the observations that the trackers have dealt with within it.</summary>
    private static async Task<Dictionary<double, long>> LagsAsync(EgretCluster cluster) =>
        Regex.Matches(
                string.Concat(await Task.WhenAll(Trackers.Select(name => cluster.ReadAsync("/metrics", name)))),
                """egret_bus_lag_seconds_bucket\{.*le="([\d.]+)".*\} (\d+)""")
            .GroupBy(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))
            .ToDictionary(
                same => same.Key,
                same => same.Sum(match => long.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture)));

    private static async Task PlayAsync(RedisBus bus, int number, long[] sent, CancellationToken ct)
    {
        var (busy, phase) = (number % 10 == 0, new Random(number).NextDouble());
        await Task.Delay(TimeSpan.FromSeconds(2 * phase), ct);
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(busy ? 0.2 : 2));
        while (await timer.WaitForNextTickAsync(ct))
        {
            var seen = new Observation
            {
                Camera = $"cam{number}",
                TimeUs = TimeProvider.System.NowUs(),
                Width = 1280,
                Height = 720,
                Asleep = !busy,
            };
            var left = (float)(((Microseconds.ToSeconds(seen.TimeUs) / VisitEverySeconds) + phase) % 1 * 1.4);
            if (busy)
                seen.Examined.Add(new Box { Right = 1, Bottom = 1 });
            if (busy && left < 0.94f)
            {
                var box = new Box { Left = left, Top = 0.4f, Right = left + 0.06f, Bottom = 0.7f };
                seen.Motion.Add(box);
                seen.Sightings.Add(new Sighting { Label = "person", Score = 0.85f, Novelty = 0.6f, Box = box });
            }

            await bus.PublishAsync(Topics.Observations, seen.Camera, seen, ct);
            Interlocked.Increment(ref sent[0]);
        }
    }
}
