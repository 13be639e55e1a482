using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Egret.Contracts;
using Egret.Store;
using Egret.Testing.Archive;

namespace Egret.Bench.ClipApi;

/// <summary>Six hours of 640×360 H.264. Each window starts between two keyframes, as a receipt's would.</summary>
internal sealed class ClipApiScenario : IScenario
{
    private const int SixHours = 6 * 3600;
    private const string Store = "00000000-0000-0000-0000-000000000001";
    private const string Config = """
        restream: {enabled: false}
        clip_api: {issues_per_minute: 100000}
        cameras:
          door: {enabled: false, ffmpeg: {inputs: [{path: 'rtsp://127.0.0.1:9/door'}]}}
        """;

    public string Name => "clip-api";

    public async Task RunAsync(Report report)
    {
        using var folder = new TempFolder();
        await MeasureIssuingAsync(report, folder);
        using (var recorder = new TestRecorder(folder.PathOf("long")))
        {
            recorder.Record(await TestClip.MakeAsync($"{TestClip.H264} -b:v 150k", "640x360"), TestRecorder.Noon, SixHours + 10);
            await recorder.IndexAsync();
        }

        using var egret = await StartAsync(folder.PathOf("long"), auditRows: 0);
        var (minute, hours) = await CompareAsync(15, seconds => FirstSegmentAsync(egret, seconds), 60, SixHours);
        report.Figure(
            "First playable segment of 6 hours, against 1 minute",
            $"{hours / minute:F2}× ({hours:F0} ms, {minute:F0} ms)",
            "≤ 2×",
            hours <= 2 * minute);

        foreach (var (what, query) in ((string, string)[])
        [
            ("stored", "?overlay=0"), ("with the overlay, for its first 15 s", ""),
        ])
        {
            var (small, large) = (await PeakAsync(egret, 60, query), await PeakAsync(egret, SixHours, query));
            report.Figure(
                $"Memory serving a 6-hour download against 1 minute, {what}",
                $"{large / small:F2}× ({large:F0} MB, {small:F0} MB)",
                "≤ 1.2×",
                large <= 1.2 * small);
        }
    }

    private static async Task MeasureIssuingAsync(Report report, TempFolder folder)
    {
        using var few = await StartAsync(folder.PathOf("few"), 1000);
        using var many = await StartAsync(folder.PathOf("many"), 1_000_000);
        var (small, large) = await CompareAsync(300, egret => IssueAsync(egret, 60), few, many);
        report.Figure(
            "`issue` with 1,000,000 audit rows and tokens, against 1,000",
            $"{large / small:F2}× ({large:F1} ms, {small:F1} ms)",
            "≤ 1.5×",
            large <= 1.5 * small);
    }

    /// <summary>The median milliseconds of each, taken in turns after a third as many to warm up.</summary>
    private static async Task<(double, double)> CompareAsync<T>(int rounds, Func<T, Task> work, T first, T second)
    {
        List<double>[] times = [[], []];
        for (var turn = -2 * (rounds / 3); turn < 2 * rounds; turn++)
        {
            var clock = Stopwatch.StartNew();
            await work(turn % 2 == 0 ? first : second);
            if (turn >= 0)
                times[turn % 2].Add(clock.Elapsed.TotalMilliseconds);
        }

        return (Report.Percentile(times[0], 0.5), Report.Percentile(times[1], 0.5));
    }

    private static async Task<EgretServer> StartAsync(string data, int auditRows)
    {
        var key = (await ChildProcess.RunAsync(Repository.Egret, "keys", "create", "bench", "--data", data)).Trim();
        using (var database = new SqliteDatabase(Path.Combine(data, "egret.db"), []))
        {
            const string Numbers = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < @auditRows)";
            await database.ExecuteAsync(
                $$"""
                {{Numbers}} INSERT INTO clip_tokens
                SELECT hex(randomblob(12)), @Store, 'csk_00000000', hex(randomblob(8)),
                    @nowUs - i * 5000000, @nowUs - i * 5000000, '{}', 1, NULL FROM n;
                {{Numbers}} INSERT INTO clip_audit (id, store, at_us, aged_from_us, action, caller, address, camera, receipt_id)
                SELECT hex(randomblob(16)), @Store, @nowUs - i * 5000000, @nowUs - i * 5000000,
                    'issue', 'csk_00000000', '', 'door', i FROM n
                """,
                new { auditRows, Store, nowUs = TimeProvider.System.NowUs() },
                default);
        }

        var egret = await EgretServer.StartAsync(Config, data);
        egret.Http.DefaultRequestHeaders.Add("X-DVRCloud-Key", key);
        return egret;
    }

    private static async Task<JsonNode> IssueAsync(EgretServer egret, int seconds)
    {
        var from = Microseconds.ToUtc(TestRecorder.At(1.05));
        var body = new
        {
            storeId = Store,
            cameraName = "door",
            fromUtc = from,
            toUtc = from.AddSeconds(seconds),
            receiptId = Guid.NewGuid(),
        };
        using var reply = await egret.Http.SendAsync(new(HttpMethod.Post, "/api/v1/clips/issue")
        {
            Content = JsonContent.Create(body),
            Headers = { { "Idempotency-Key", $"{body.receiptId}" } },
        });
        return (await reply.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())!;
    }

    /// <summary>From asking for the clip to having both playlists, the init segment and the first segment.</summary>
    private static async Task FirstSegmentAsync(EgretServer egret, int seconds)
    {
        var master = new Uri((string)(await IssueAsync(egret, seconds))["playbackUrl"]!);
        var index = await egret.Http.GetStringAsync(
            new Uri(master, (await egret.Http.GetStringAsync(master)).Trim().Split('\n')[^1]));
        foreach (var start in (string[])["init-", "seg-"])
        {
            await egret.Http.GetByteArrayAsync(
                new Uri(master, index.Split(['\n', '"'], 32).First(part => part.StartsWith(start, StringComparison.Ordinal))));
        }
    }

    private static async Task<double> PeakAsync(EgretServer egret, int seconds, string query)
    {
        var url = $"{(await IssueAsync(egret, seconds))["downloadUrl"]}{query}";
        using var stop = new CancellationTokenSource(TimeSpan.FromSeconds(query == "" ? 15 : 120));
        var downloading = Task.Run(async () =>
        {
            await using var body = await egret.Http.GetStreamAsync(url, stop.Token);
            await body.CopyToAsync(Stream.Null, stop.Token);
        });
        var peak = 0.0;
        do
            peak = Math.Max(peak, ProcessTree.MemoryMb(egret.Process.Id));
        while (await Task.WhenAny(downloading, Task.Delay(20)) != downloading);
        return downloading.IsCompletedSuccessfully || (query == "" && stop.IsCancellationRequested)
            ? peak
            : throw new InvalidOperationException($"The download failed: {egret.Process.Log}", downloading.Exception);
    }
}
