using Egret.Contracts;
using Egret.Testing.Archive;
using Microsoft.Playwright;

namespace Egret.Bench.Pages;

/// <summary>How soon Live and History answer, timed inside the browser from the input event on.</summary>
internal sealed class PagesScenario : IScenario
{
    private const int Cameras = 4;
    private const int FootageSeconds = 600;

    // The second frame is the first to show that the video moves.
    private const string TimeClick = """
        (tile) => void (window.timed = new Promise((resolve) => addEventListener('click', (click) => {
          const video = tile.querySelector('video');
          const seen = new Set();
          const watch = () => video.requestVideoFrameCallback((now, frame) =>
            frame.height === 1080 && seen.add(frame.mediaTime).size >= 2 && tile.dataset.state === 'live'
              ? resolve(now - click.timeStamp)
              : watch());
          watch();
        }, { once: true, capture: true })))
        """;

    private const string TimeDrag = """
        (tile) => void (window.timed = new Promise((resolve) => addEventListener('pointermove', (move) => {
          const painted = () => requestAnimationFrame(() => resolve(performance.now() - move.timeStamp));
          tile.addEventListener('load', ({ target }) => target.decode().then(painted), { once: true, capture: true });
        }, { once: true, capture: true })))
        """;

    public string Name => "pages";

    public async Task RunAsync(Report report)
    {
        var (main, sub) = (await Clips.BusyAsync(), await Clips.BusyAsync(height: 360));
        using var data = new TempFolder();
        var start = DateTimeOffset.UtcNow.AddHours(-2).ToUnixTimeSeconds();
        using (var recorder = new TestRecorder(data.Root, nowUs: start * Microseconds.PerSecond))
        {
            recorder.Record(await TestClip.ReadAsync(main), start * Microseconds.PerSecond, FootageSeconds, "cam0");
            await recorder.IndexAsync();
        }

        var inputs = $"[{{path: {main}, roles: [record]}}, {{path: {sub}, roles: [detect]}}]";
        var cameras = Enumerable.Range(0, Cameras).Select(index => $"  cam{index}: {{ffmpeg: {{inputs: {inputs}}}}}\n");
        using var egret = await EgretServer.StartAsync(
            "auth: {enabled: false}\nrestream: {enabled: false}\ndetect: {enabled: false}\ncameras:\n" + string.Concat(cameras),
            data.Root);
        await using var chromium = await Chromium.StartAsync();
        var page = await chromium.NewPageAsync(egret);
        await page.GotoAsync("/");
        await AllLiveAsync(page);

        var bytes = await page.EvaluateAsync<double>("""
            performance.getEntriesByType('resource').filter(({ name }) => name.endsWith('.js'))
              .reduce((sum, script) => sum + script.encodedBodySize, 0)
            """);
        report.Figure(
            "Script needed for the first page, compressed", $"{bytes / 1000:0} KB", "≤ 200 KB", bytes is > 0 and <= 200_000);
        Figure(report, "Click on a camera to moving 1080p video", await ClickAsync(page), targetMs: 1000);
        Figure(report, "Dragging the timeline to a picture of 1080p footage", await DragAsync(page, start), targetMs: 150);
    }

    private static void Figure(Report report, string name, List<double> ms, int targetMs) => report.Figure(
        $"{name}: median, 95th percentile of {ms.Count}",
        $"{Report.Percentile(ms, 0.5):0} ms, {Report.Percentile(ms, 0.95):0} ms",
        $"≤ {targetMs} ms",
        Report.Percentile(ms, 0.95) <= targetMs);

    private static Task AllLiveAsync(IPage page) =>
        Eventually.TrueAsync(async () => await page.Locator("article[data-state=live]").CountAsync() == Cameras);

    private static async Task<List<double>> ClickAsync(IPage page)
    {
        List<double> ms = [];
        for (var round = 0; round < 20; round++)
        {
            // Clicks must fall all over the interval between keyframes.
            await Task.Delay(round * 370 % 1000);
            var tile = page.Locator("article").Nth(round % Cameras);
            await tile.EvaluateAsync(TimeClick);
            await tile.GetByLabel("Enlarge").ClickAsync();
            ms.Add(await page.EvaluateAsync<double>("window.timed"));
            await page.GoBackAsync();
            await AllLiveAsync(page);
        }

        return ms;
    }

    /// <summary>Each step is to footage that has not been shown, so no cache helps.</summary>
    private static async Task<List<double>> DragAsync(IPage page, long start)
    {
        await page.GotoAsync($"/#/history?camera=cam0&time={start + 5}&span={FootageSeconds}");
        await page.Locator("article[data-state=video]").WaitForAsync();
        var timeline = (await page.GetByRole(AriaRole.Slider).BoundingBoxAsync())!;
        var y = timeline.Y + (timeline.Height / 2);
        await page.Mouse.MoveAsync(timeline.X + (0.95f * timeline.Width), y);
        await page.Mouse.DownAsync();
        List<double> ms = [];
        for (var step = 1; step <= 60; step++)
        {
            await page.Locator("article").EvaluateAsync(TimeDrag);
            await page.Mouse.MoveAsync(timeline.X + ((0.95f - (step * 0.0145f)) * timeline.Width), y);
            ms.Add(await page.EvaluateAsync<double>("window.timed"));
        }

        return ms;
    }
}
