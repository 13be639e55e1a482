using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Egret.Bench.Cluster;

/// <summary>
/// In each loop of the clip, one visit lasts 14 s and another 2 s. A replica is killed or frozen just before the short one,
/// which then comes and goes while its cameras change hands.
/// </summary>
internal sealed class MidEventScenario : IScenario
{
    private const int Cameras = 2;

    public string Name => "cluster-events";

    public async Task RunAsync(Report report)
    {
        using var cameras = await RtspServer.StartAsync();
        await cameras.PublishFileAsync("visited", await Stage.LongVisitAsync());
        using var cluster = await EgretCluster.CreateAsync(
            "auth: {enabled: false}\nrestream: {enabled: false}\nreview: {alerts: {cutoff_time: 5}}\ncameras:\n" +
            string.Concat(Enumerable.Range(0, Cameras).Select(number => $"  cam{number}: {cameras.UrlOf("visited")}\n")));
        string[] services = ["tracker", "decoder", "detector"];
        await cluster.StartAsync([
            "recorder-1",
            "gateway-1",
            .. services.SelectMany(name => (string[])[$"{name}-1", $"{name}-2"]),
        ]);

        // A whole long visit tells where the loop is.
        var whole = await Eventually.FindAsync(async () =>
            (await cluster.ListAsync("/api/events?in_progress=0")).FirstOrDefault(evt => Length(evt!) > 13));
        var start = (double)whole["start_time"]!;
        foreach (var (service, signal) in services.SelectMany(
            name => ((string, Signal)[])[(name, Signal.Kill), (name, Signal.Stop)]))
        {
            // Otherwise the victim might hold no camera.
            await cluster.SharedAsync(Cameras, "tracker-1", "tracker-2");
            await cluster.SharedAsync(Cameras, "decoder-1", "decoder-2");
            while (start + 4 < EgretCluster.Now)
                start += 24;
            await UntilAsync(start + 4.5);
            cluster[$"{service}-1"].Send(signal);
            await UntilAsync(start + 15);
            if (signal == Signal.Stop)
                cluster[$"{service}-1"].Send(Signal.Cont);
            else
                await cluster.StartAsync($"{service}-1");

            await UntilAsync(start + 23);
            var loop = Invariant($"after={start - 2}&before={start + 20}");
            var events = await cluster.ListAsync($"/api/events?{loop}");
            var alerts = (await cluster.ListAsync($"/api/review?{loop}")).Count(alert =>
                (double)alert!["start_time"]! > start - 2);
            var counts = Enumerable
                .Range(0, Cameras)
                .SelectMany(
                    _ => (bool[])[true, false],
                    (number, slow) =>
                        events.Count(evt =>
                (string?)evt!["camera"] == $"cam{number}" && (double)evt["data"]!["box"]![1]! > 0.55 == slow)).ToList();
            var (lost, doubled) = (counts.Count(count => count == 0), counts.Sum(count => Math.Max(0, count - 1)));
            report.Figure(
                $"A {service} {(signal == Signal.Kill ? "killed" : "frozen for 10 s")} mid-event",
                $"{lost} of {counts.Count} events lost, {doubled} doubled, {alerts} alerts on {Cameras} cameras",
                "0 lost, 0 doubled",
                lost + doubled == 0 && alerts == Cameras);
        }
    }

    private static double Length(JsonNode evt) => (double)evt["end_time"]! - (double)evt["start_time"]!;

    private static Task UntilAsync(double time) => Task.Delay(TimeSpan.FromSeconds(Math.Max(0, time - EgretCluster.Now)));
}
