using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.Playwright;

namespace Egret.Web.Tests;

/// <summary>The system's Chromium, which plays H.264 but not H.265, with one page on an Egret.</summary>
internal sealed class Browser(IPlaywright playwright, IBrowser chromium, IPage page) : IAsyncDisposable
{
    private const float LimitMs = 90_000;
    private const string Axe = "services/gateway/web/node_modules/axe-core/axe.min.js";

    public IPage Page => page;

    /// <summary>Uncaught errors, and what the console shows as one, but for failed requests, which tests bring about.</summary>
    public ConcurrentQueue<string> Errors { get; } = [];

    /// <param name="zone">Such as Asia/Kolkata. The default is the machine's.</param>
    /// <param name="at">Where to start, such as "/#/review", or the address of a proxy.</param>
    public static async Task<Browser> OpenAsync(
        EgretServer egret, int width = 1280, int height = 720, string? zone = null, string at = "/")
    {
        Assertions.SetDefaultExpectTimeout(LimitMs);
        var program = Prerequisite.Program("chromium");
        var playwright = await Playwright.CreateAsync();
        var chromium = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = program, Args = ["--disable-gpu", "--disable-quic"] });
        var page = await chromium.NewPageAsync(new()
        {
            BaseURL = egret.Http.BaseAddress!.ToString(),
            ViewportSize = new() { Width = width, Height = height },
            Locale = "en-US",
            TimezoneId = zone,
        });
        page.SetDefaultTimeout(LimitMs);

        var browser = new Browser(playwright, chromium, page);
        page.PageError += (_, error) => browser.Errors.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Type == "error" && !message.Text.StartsWith("Failed to load", StringComparison.Ordinal)
                && !message.Text.StartsWith("WebSocket connection", StringComparison.Ordinal))
            {
                browser.Errors.Enqueue(message.Text);
            }
        };
        await page.GotoAsync(at);
        return browser;
    }

    /// <summary>Waits until this many more frames have been decoded.</summary>
    public static async Task PlaysAsync(ILocator video, int frames = 10)
    {
        Task<int> Decoded() => video.EvaluateAsync<int>("video => video.getVideoPlaybackQuality().totalVideoFrames");
        var before = await Decoded();
        await Eventually.TrueAsync(async () => await Decoded() >= before + frames);
    }

    /// <summary>What a datetime-local input holds for a time.</summary>
    public static string FieldOf(DateTimeOffset local) =>
        local.ToString(local.Second == 0 ? "yyyy-MM-ddTHH:mm" : "s", CultureInfo.InvariantCulture);

    /// <summary>The length of a video that was downloaded.</summary>
    public static async Task<double> SecondsOfAsync(IDownload video) => double.Parse(
        await ChildProcess.RunAsync(
            "ffprobe", "-v", "error", "-show_entries", "format=duration", "-of", "csv=p=0", await video.PathAsync()),
        CultureInfo.InvariantCulture);

    /// <summary>Shows a view of the pages, such as "settings/cameras?tab=zones".</summary>
    public Task GoToAsync(string route) => page.EvaluateAsync("route => { location.hash = `#/${route}`; }", route);

    /// <summary>Fails on what axe rates as serious or worse on the page as it stands, and on any console error so far.</summary>
    public async Task AssertSoundAsync()
    {
        if (!await page.EvaluateAsync<bool>("'axe' in window"))
            await page.EvaluateAsync(await File.ReadAllTextAsync(Repository.PathOf(Axe)));
        var violations = await page.EvaluateAsync<string[]>("""
            async () => (await axe.run({ resultTypes: ['violations'], preload: false })).violations
              .filter(({ impact }) => impact === 'serious' || impact === 'critical')
              .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`))
            """);
        Assert.True(violations.Length == 0, string.Join('\n', violations));
        Assert.True(Errors.IsEmpty, string.Join('\n', Errors));
    }

    /// <summary>Drags across an element, between two points that are given in fractions of its size.</summary>
    /// <param name="release">False leaves the button down.</param>
    public async Task DragAsync(ILocator element, (float X, float Y) from, (float X, float Y) to, bool release = true)
    {
        var box = (await element.BoundingBoxAsync())!;
        await page.Mouse.MoveAsync(box.X + (from.X * box.Width), box.Y + (from.Y * box.Height));
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(box.X + (to.X * box.Width), box.Y + (to.Y * box.Height), new() { Steps = 3 });
        if (release)
            await page.Mouse.UpAsync();
    }

    /// <summary>The button fills the screen with the video, and the key leaves it.</summary>
    public async Task AssertFullScreenAsync()
    {
        await Button("Full screen").ClickAsync();
        await Assertions.Expect(page.Locator(":fullscreen video")).ToBeVisibleAsync();
        await page.Keyboard.PressAsync("f");
        await Assertions.Expect(page.Locator(":fullscreen")).ToHaveCountAsync(0);
    }

    public ILocator Button(string name) => page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Tile(string title) => page.GetByRole(AriaRole.Article, new() { Name = title, Exact = true });

    public async Task SignInAsync(string password)
    {
        await page.GetByLabel("Password").FillAsync(password);
        await page.GetByRole(AriaRole.Button, new() { Name = "Sign in" }).ClickAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        playwright.Dispose();
    }
}
