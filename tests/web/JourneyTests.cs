using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Egret.Web.Tests;

/// <summary>A new user's first minutes, with real people on a real RTSP camera, and nothing done but in the pages.</summary>
public sealed class JourneyTests
{
    [Fact]
    public async Task Sign_in_add_a_camera_draw_a_zone_get_an_alert_play_it_scrub_and_export()
    {
        var people = await Stage.MakeAsync(
            "people.mp4",
            ["-i", Prerequisite.DemoFootage, "-t", "12", "-r", "5", "-preset", "ultrafast", "-g", "5", "-pix_fmt", "yuv420p"]);
        using var rtsp = await RtspServer.StartAsync();
        await rtsp.PublishFileAsync("yard", people);
        using var egret = await EgretServer.StartAsync("restream: {enabled: false}\n");
        await using var browser = await Browser.OpenAsync(egret, zone: "UTC");
        var journey = new Journey(browser, browser.Page, egret);

        await Expect(browser.Page.GetByLabel("Password")).ToBeVisibleAsync();
        await browser.AssertSoundAsync();
        await browser.SignInAsync(await egret.PasswordAsync());
        await egret.SignInAsync();
        await journey.AddCameraAsync(rtsp.UrlOf("yard"));
        await journey.DrawZoneAsync();
        await journey.WatchAsync();
        await journey.PlayAlertAsync();
        await journey.ScrubAsync();
        await journey.ExportAsync();
        await journey.AskWhyAsync();
    }

    private sealed class Journey(Browser browser, IPage page, EgretServer egret)
    {
        private ILocator Yard => browser.Tile("Yard");

        private ILocator Timeline => page.GetByRole(AriaRole.Slider, new() { Name = "Timeline" });

        public async Task AddCameraAsync(string url)
        {
            await page.GetByPlaceholder("rtsp://").First.FillAsync(url);
            await page.Keyboard.PressAsync("Enter");
            await Expect(page.GetByAltText("The camera's picture")).Not.ToHaveJSPropertyAsync("naturalWidth", 0);
            await Label("Name").FillAsync("Yard");
            await browser.Button("Add camera").ClickAsync();
        }

        public async Task DrawZoneAsync()
        {
            var picture = Label("The camera's picture");
            // The frame takes its shape from the picture.
            await Expect(picture.Locator("img")).Not.ToHaveJSPropertyAsync("naturalWidth", 0);
            await browser.Button("Add a zone").ClickAsync();
            await Label("Zone name").FillAsync("road");
            var box = (await picture.BoundingBoxAsync())!;
            foreach (var (x, y) in new[] { (0.1f, 0.25f), (0.95f, 0.25f), (0.95f, 0.75f), (0.1f, 0.75f) })
                await picture.ClickAsync(new() { Position = new() { X = x * box.Width, Y = y * box.Height } });
            await browser.Button("Done").ClickAsync();
            await Label("Alert only for objects that enter this zone").CheckAsync();
            await browser.Button("Save").ClickAsync();
            await Expect(Label("Unsaved changes")).ToHaveCountAsync(0);
        }

        public async Task WatchAsync()
        {
            await Link("Live").ClickAsync();
            await Expect(Yard).ToHaveAttributeAsync("data-state", "live");
            await Browser.PlaysAsync(Yard.Locator("video"), frames: 3);
            await Expect(Yard.Locator(".live-box").First).ToContainTextAsync("Person");
        }

        public async Task PlayAlertAsync()
        {
            await Link("Review").ClickAsync();
            await browser.Button("Alerts").ClickAsync();
            await Label("Zone").SelectOptionAsync("road");
            var card = page.Locator(".review-card").Filter(new() { HasText = "Yard · Road" }).First;
            await Expect(card).ToContainTextAsync("Person");
            await Eventually.TrueAsync(async () => await RecordedAsync() is not null);
            await card.GetByRole(AriaRole.Link).ClickAsync();
            await Browser.PlaysAsync(page.Locator("dialog video"), frames: 3);
            await browser.AssertSoundAsync();
        }

        public async Task AskWhyAsync()
        {
            var seen = await Eventually.FindAsync(async () => (await egret.GetJsonAsync("/api/yard/why"))["objects"]!.AsArray()
                .FirstOrDefault(each => each!["event_id"] is not null));
            await browser.GoToAsync($"why?camera=yard&time={(long)(double)seen["time"]!}");
            await Expect(page.GetByRole(AriaRole.Link, new() { Name = "Open the event" }).First).ToBeVisibleAsync();
            await browser.AssertSoundAsync();
        }

        public async Task ScrubAsync()
        {
            var second = (await RecordedAsync())!.Value + 3;
            await browser.Button("Show in History").ClickAsync();
            await Timeline.HoverAsync();
            await page.Mouse.WheelAsync(0, -5000);
            await Expect(page).ToHaveURLAsync(new Regex("span=10$"));
            // A step by one frame also pauses.
            await page.Keyboard.PressAsync(",");
            await Label("Date and time").FillAsync(Browser.FieldOf(DateTimeOffset.FromUnixTimeSeconds(second)));
            await Expect(Timeline).ToHaveAttributeAsync("aria-valuenow", $"{second}");

            await browser.DragAsync(Timeline, (0.6f, 0.5f), (0.39f, 0.5f), release: false);
            await Expect(Yard).ToHaveAttributeAsync("data-time", $"{second + 2}");
            await page.Mouse.UpAsync();
            await Expect(Yard).ToHaveAttributeAsync("data-state", "video");
        }

        public async Task ExportAsync()
        {
            await browser.Button("Export").ClickAsync();
            await Label("End of the export").PressAsync("ArrowLeft");
            await Label("Name").FillAsync("<b>Visit</b>");
            await browser.AssertSoundAsync();
            await browser.Button("Save export").ClickAsync();

            var row = page.GetByRole(AriaRole.Row).Filter(new() { HasText = "<b>Visit</b>" });
            var download = await page.RunAndWaitForDownloadAsync(() => row.GetByLabel("Download").ClickAsync());
            Assert.Equal(4, await Browser.SecondsOfAsync(download), tolerance: 0.5);
            await row.GetByLabel("Play").ClickAsync();
            await Eventually.TrueAsync(
                () => page.Locator("dialog video").EvaluateAsync<bool>("video => video.currentTime > 0.5"));
            await browser.AssertSoundAsync();
        }

        /// <summary>The second in which 10 seconds of unbroken footage begin, once there are that many.</summary>
        private async Task<long?> RecordedAsync() =>
            (await egret.GetJsonAsync("/api/yard/recordings/timeline"))["recorded"]!.AsArray()
                .Where(stretch => (double)stretch!["end_time"]! - (double)stretch["start_time"]! >= 10)
                .Select(stretch => (long?)(double)stretch!["start_time"]!)
                .FirstOrDefault();

        private ILocator Label(string text) => page.GetByLabel(text, new() { Exact = true });

        private ILocator Link(string name) => page.GetByLabel("Pages").GetByRole(AriaRole.Link, new() { Name = name });
    }
}
