using System.Globalization;
using Egret.Bench.Storage;

namespace Egret.Bench.Soak;

/// <summary>
/// An hour, or <c>EGRET_SOAK_MINUTES</c>, of eight cameras under use and abuse. Kills stop after a third of it, since a
/// process that keeps starting afresh cannot show a leak.
/// </summary>
internal sealed class SoakScenario : IScenario
{
    private const double FlatWithin = 1.1;

    public string Name => "soak";

    public async Task RunAsync(Report report)
    {
        var length = TimeSpan.FromMinutes(
            double.Parse(Environment.GetEnvironmentVariable("EGRET_SOAK_MINUTES") ?? "60", CultureInfo.InvariantCulture));
        using var site = await Site.StartAsync();
        var (egret, startedAt) = (site.Egret, Recordings.Now);
        using var over = new CancellationTokenSource(length);
        var users = new Users(egret, Site.Cameras);
        var sampling = SampleAsync(egret, over.Token);
        await Task.WhenAll(site.AbuseAsync(killFor: length / 3, over.Token), users.RunAsync(over.Token), sampling);
        var endedAt = Recordings.Now;

        report.Figure(
            $"In {length.TotalMinutes} minutes", $"{site.Tally}; {users.Answers} requests, {users.Streams} live streams");
        ReportNone(report, "Requests that failed with 500", [.. users.Faults]);
        var samples = await sampling;
        ReportFlat(report, "Memory, in MB", samples, sample => sample.MemoryMb);
        ReportFlat(report, "Handles", samples, sample => sample.Handles);
        ReportFlat(report, "Threads", samples, sample => sample.Threads);
        ReportFlat(report, "Processes", samples, sample => sample.Processes);

        site.StopCameras();
        await Task.Delay(TimeSpan.FromSeconds(40));
        var holes = await Site.Cameras.ToAsyncEnumerable()
            .SelectMany(async (camera, _) => await HolesAsync(egret, camera, startedAt, endedAt)).ToListAsync();
        ReportNone(report, "Seconds neither recorded nor in a gap with its cause", holes);
        async Task<int> CountAsync(string route) => (await egret.GetJsonAsync($"/api/{route}&limit=10000")).AsArray().Count;
        var open = await CountAsync("events?in_progress=1") + await CountAsync("review?in_progress=1");
        var ended = await CountAsync("events?in_progress=0");
        report.Figure("Events and incidents left open", $"{open}, beside {ended} events that ended", "0", open == 0 && ended > 0);
        ReportNone(report, "Exceptions in the log", [.. site.Log.Split('\n').Where(line => line.Contains("Exception"))]);
    }

    private static void ReportNone(Report report, string name, List<string> faults) =>
        report.Figure(name, string.Join("; ", faults.Take(20).Prepend($"{faults.Count}")), "0", faults.Count == 0);

    private static async Task<List<Usage>> SampleAsync(EgretServer egret, CancellationToken ct)
    {
        List<Usage> samples = [];
        while (!ct.IsCancellationRequested)
        {
            samples.Add(ProcessTree.UsageOf(egret.Process.Id));
            await Task.Delay(TimeSpan.FromSeconds(5), ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return samples;
    }

    private static void ReportFlat(Report report, string name, List<Usage> samples, Func<Usage, double> figure)
    {
        double MedianOfSixth(int sixth) =>
            Report.Percentile(samples.Skip(samples.Count * sixth / 6).Take(samples.Count / 6).Select(figure), 0.5);
        report.Figure(
            $"{name}: medians of the last three sixths",
            $"{MedianOfSixth(3):F0}, {MedianOfSixth(4):F0}, {MedianOfSixth(5):F0}",
            "flat, within a tenth",
            MedianOfSixth(5) <= MedianOfSixth(3) * FlatWithin);
    }

    /// <summary>The whole seconds that no recording and no gap reaches into.</summary>
    private static async Task<IEnumerable<string>> HolesAsync(EgretServer egret, string camera, double from, double to)
    {
        var range = FormattableString.Invariant($"?after={from}&before={to}");
        var gaps = (await egret.GetJsonAsync($"/api/{camera}/recordings/gaps{range}")).AsArray()
            .Where(gap => (string?)gap!["cause"] is not (null or "unspecified"))
            .Select(gap => (Start: (double)gap!["start_time"]!, End: (double?)gap["end_time"] ?? to));
        var spans = (await Recordings.ListAsync(egret, camera, range)).Concat(gaps).ToList();
        return Enumerable.Range(1, (int)(to - from) - 1).Select(second => Math.Floor(from) + second)
            .Where(second => !spans.Exists(span => span.Start < second + 1 && span.End > second))
            .Select(second => $"{camera} at {DateTime.UnixEpoch.AddSeconds(second):T}");
    }
}
