using System.Diagnostics;
using System.Globalization;

namespace Egret.Bench.Watching;

/// <summary>
/// From the moment that a visit's first frame leaves the camera until the API lists its event. Visits last 2 seconds,
/// and start at ten evenly spread moments between keyframes.
/// </summary>
internal sealed class AlertScenario : IScenario
{
    private const int LoopSeconds = 84;
    private const int Visits = 20;

    // Visits in this first stretch are not counted: the cameras are still settling.
    private const double SettleSeconds = 20;

    private static readonly double[] Cues =
    [
        .. Enumerable.Range(0, 10).Select(number => Math.Round((4.07 + (8.2 * number)) * Clips.Fps) / Clips.Fps),
    ];

    public string Name => "alerts";

    public async Task RunAsync(Report report)
    {
        var usual = await Clips.VisitedAsync(Cues, LoopSeconds, keyframeSeconds: 2);
        var hard = await Clips.VisitedAsync(Cues, LoopSeconds, keyframeSeconds: 4, constantRate: true);
        using var server = await RtspServer.StartAsync();
        using var egret = await EgretServer.StartAsync($$$"""
            auth: {enabled: false}
            cameras:
              awake: {ffmpeg: {inputs: [{path: '{{{server.UrlOf("awake")}}}'}]}, detect: {sleep: false}}
              asleep: {ffmpeg: {inputs: [{path: '{{{server.UrlOf("asleep")}}}'}]}}
              hard: {ffmpeg: {inputs: [{path: '{{{server.UrlOf("hard")}}}'}]}}
            """);
        var runs = await Task.WhenAll(
            WatchAsync(server, egret, "awake", usual, startAfter: 0),
            WatchAsync(server, egret, "asleep", usual, startAfter: 2.7),
            WatchAsync(server, egret, "hard", hard, startAfter: 5.4));

        var (awake, asleep, longGap) = (runs[0], runs[1], runs[2]);
        report.Figure("In view to event, awake", awake.Delays, "median ≤ 1 s", awake.Median <= 1);
        report.Figure("In view to event, asleep", asleep.Delays, "median ≤ 1 s", asleep.Median <= 1);
        report.Figure("The same, 4 s keyframes at a constant bit rate", longGap.Delays, "median ≤ 1 s", longGap.Median <= 1);
        report.Figure("Visits missed, awake", awake.Counts);
        report.Figure("Visits missed, asleep", asleep.Counts, "0", asleep.Missed == 0);
        report.Figure("The same, 4 s keyframes at a constant bit rate", longGap.Counts, "0", longGap.Missed == 0);
    }

    private static async Task<Run> WatchAsync(RtspServer server, EgretServer egret, string camera, string clip, double startAfter)
    {
        await Task.Delay(TimeSpan.FromSeconds(startAfter));
        // The second output prints each packet as it is sent, which ties the clip's time to ours.
        var publisher = await server.PublishAsync(
            camera,
            "-re",
            "-stream_loop",
            "-1",
            "-i",
            clip,
            "-c",
            "copy",
            "-flush_packets",
            "1",
            "-f",
            "framecrc",
            "pipe:1",
            "-c",
            "copy");
        var clock = Stopwatch.StartNew();
        var lead = double.MinValue;
        for (; clock.Elapsed.TotalSeconds < 10; await Task.Delay(5))
        {
            var sent = publisher.Output.Split('\n').Count(line => line.StartsWith("0,", StringComparison.Ordinal));
            if (clock.Elapsed.TotalSeconds > 3)
                lead = Math.Max(lead, ((sent - 1.0) / Clips.Fps) - clock.Elapsed.TotalSeconds);
        }

        double Now() => clock.Elapsed.TotalSeconds + lead;
        var cues = Enumerable
            .Range(0, 4)
            .SelectMany(loop => Cues.Select(cue => cue + (loop * LoopSeconds)))
            .Where(cue => cue > SettleSeconds)
            .Take(Visits);
        var run = new Run();
        foreach (var cue in cues)
        {
            await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, cue - 0.3 - Now())));
            run.Asleep += (bool)(await egret.GetJsonAsync("/api/stats"))["cameras"]![camera]!["asleep"]! ? 1 : 0;
            var before = await CountAsync(egret, camera);
            while (await CountAsync(egret, camera) == before && Now() < cue + 7)
                await Task.Delay(20);
            if (Now() < cue + 7)
                run.Seconds.Add(Now() - cue);
            await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, cue + 7 - Now())));
            run.Repeats += Math.Max(0, await CountAsync(egret, camera) - before - 1);
        }

        return run;
    }

    private static async Task<int> CountAsync(EgretServer egret, string camera) =>
        (await egret.GetJsonAsync($"/api/events?cameras={camera}")).AsArray().Count;

    private sealed class Run
    {
        public List<double> Seconds { get; } = [];

        public int Asleep { get; set; }

        public int Repeats { get; set; }

        public int Missed => Visits - Seconds.Count;

        public double Median => Report.Percentile(Seconds, 0.5);

        public double P95 => Report.Percentile(Seconds, 0.95);

        public string Delays => string.Create(CultureInfo.InvariantCulture, $"median {Median:F2} s, p95 {P95:F2} s");

        public string Counts => $"{Missed} of {Visits} ({Asleep} found it asleep, {Repeats} raised two events)";
    }
}
