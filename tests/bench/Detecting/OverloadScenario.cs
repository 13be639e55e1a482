using System.Collections.Concurrent;
using System.Diagnostics;

namespace Egret.Bench.Detecting;

/// <summary>Requests at ten times the rate that the detector can serve, sent on the clock whether or not it answers.</summary>
internal sealed class OverloadScenario : IScenario
{
    private const int Seconds = 24;

    // Beyond this many unanswered requests the sender waits, and the rate that is reported falls short.
    private const int MostOpen = 500;

    public string Name => "doods-overload";

    public async Task RunAsync(Report report)
    {
        var request = await DoodsPeer.RequestAsync(0);
        using var egret = await DoodsPeer.StartEgretAsync();
        await egret.RateAsync(request, seconds: 5);
        var capacity = await egret.RateAsync(request, seconds: 4);

        ConcurrentBag<(int Status, double Ms)> answers = [];
        List<Task> sent = [];
        List<double> memory = [];
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < Seconds; await Task.Delay(1))
        {
            while (sent.Count < 10 * capacity * clock.Elapsed.TotalSeconds && sent.Count - answers.Count < MostOpen)
                sent.Add(SendAsync());
            if (memory.Count < clock.Elapsed.TotalSeconds)
                memory.Add(ProcessTree.MemoryMb(egret.Pid));
        }

        await Task.WhenAll(sent);
        var refused = answers.Where(answer => answer.Status is 429 or 503).Select(answer => answer.Ms).ToList();
        var served = answers.Count(answer => answer.Status == 200);
        var (load, other) = (sent.Count / capacity / Seconds, sent.Count - served - refused.Count);
        var (middle, last) = (memory[(Seconds / 3)..(2 * Seconds / 3)].Average(), memory[(2 * Seconds / 3)..].Average());
        report.Figure("Load offered", $"{load:F1}× what it can serve ({capacity:F0} a second)", "10×", load >= 9.5);
        report.Figure("Memory, middle and last third", $"{middle:F0} and {last:F0} MB", "flat, within 10%", last <= middle * 1.1);
        report.Figure(
            "The excess",
            $"{refused.Count} got 429 or 503, in {Report.Percentile(refused, 0.5):F0} ms "
            + $"(p99 {Report.Percentile(refused, 0.99):F0}); {served} were served; {other} got anything else",
            "all refused, p99 under 1 s",
            other == 0 && Report.Percentile(refused, 0.99) < 1000);

        async Task SendAsync()
        {
            var started = Stopwatch.GetTimestamp();
            var posting = egret.PostAsync(request);
            await ((Task)posting).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            using var response = posting.IsCompletedSuccessfully ? await posting : null;
            answers.Add(((int?)response?.StatusCode ?? 0, Stopwatch.GetElapsedTime(started).TotalMilliseconds));
        }
    }
}
