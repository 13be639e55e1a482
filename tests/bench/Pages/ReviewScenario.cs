using Egret.Contracts;
using Egret.Events;
using Egret.Testing.Archive;
using Microsoft.Playwright;

namespace Egret.Bench.Pages;

/// <summary>The review page over a small database and a large one. Each event is an incident of its own.</summary>
internal sealed class ReviewScenario : IScenario
{
    private const int Cameras = 8;
    private const int Rounds = 11;
    private const long DayUs = 86_400 * Microseconds.PerSecond;

    private const string TimeCards = """
        window.timed = new Promise((resolve) => new MutationObserver(() => {
          if (document.querySelector('.review-card')) requestAnimationFrame(() => resolve(performance.now()));
        }).observe(document, { childList: true, subtree: true }));
        """;

    public string Name => "review";

    public async Task RunAsync(Report report)
    {
        using var folder = new TempFolder();
        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        using var small = await ServeAsync(folder.PathOf("small"), 1000, now);
        using var large = await ServeAsync(folder.PathOf("large"), 100_000, now);
        await using var chromium = await Chromium.StartAsync();
        IPage[] pages = [await chromium.NewPageAsync(small), await chromium.NewPageAsync(large)];
        foreach (var page in pages)
            await page.AddInitScriptAsync(TimeCards);

        (string Name, string Query)[] views =
        [
            ("newest", ""),
            ("a week back", $"to={now - (7 * 86_400)}"),
            ("unseen alerts of one camera", "show=unseen&severity=alert&camera=cam0"),
            ("a label that 5 events have", "label=bear"),
        ];
        foreach (var (name, query) in views)
        {
            List<double> smallMs = [], largeMs = [];
            for (var round = 0; round < Rounds; round++)
            {
                smallMs.Add(await LoadAsync(pages[0], query));
                largeMs.Add(await LoadAsync(pages[1], query));
            }

            var (few, many) = (Report.Percentile(smallMs, 0.5), Report.Percentile(largeMs, 0.5));
            report.Figure(
                $"Review page with 100,000 events against 1,000: {name}",
                $"{many / few:0.00}× ({many:0} ms, {few:0} ms)",
                "≤ 1.5×",
                many <= 1.5 * few);
        }
    }

    private static async Task<double> LoadAsync(IPage page, string query)
    {
        await page.GotoAsync($"/#/review?{query}");
        var ms = await page.EvaluateAsync<double>("window.timed");
        await page.GotoAsync("about:blank");
        return ms;
    }

    private static async Task<EgretServer> ServeAsync(string data, int count, long now)
    {
        using (var recorder = new TestRecorder(data))
        {
            var made = Enumerable.Range(0, count)
                .Select(age => Make(age, count, (now * Microseconds.PerSecond) - (9 * DayUs / count * (age + 1))));
            await recorder.Get<EventArchive>()
                .ImportAsync(made.Select(each => each.Event), made.Select(each => each.Incident), default);
        }

        var cameras = Enumerable.Range(0, Cameras)
            .Select(index => $"  cam{index}: {{enabled: false, ffmpeg: {{inputs: [{{path: 'rtsp://127.0.0.1:1/cam'}}]}}}}\n");
        return await EgretServer.StartAsync(
            $"auth: {{enabled: false}}\nrestream: {{enabled: false}}\ncameras:\n{string.Concat(cameras)}", data);
    }

    /// <summary>A third are alerts, and all but the newest 100 have been seen.</summary>
    private static (Event Event, Incident Incident) Make(int age, int count, long startUs)
    {
        var evt = new Event
        {
            Id = $"{startUs}-{age}",
            Camera = $"cam{age % Cameras}",
            Label = age % (count / 5) == 7 ? "bear" : age % 3 == 0 ? "person" : "car",
            StartUs = startUs,
            EndUs = startUs + (5 * Microseconds.PerSecond),
            Severity = age % 3 == 0 ? Severity.Alert : Severity.Detection,
        };
        return (evt, new()
        {
            Id = evt.Id,
            Camera = evt.Camera,
            StartUs = evt.StartUs,
            EndUs = evt.EndUs,
            Severity = evt.Severity,
            EventIds = { evt.Id },
            Labels = { evt.Label },
            Reviewed = age >= 100,
        });
    }
}
