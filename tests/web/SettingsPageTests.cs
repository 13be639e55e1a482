using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Egret.Web.Tests;

public sealed class SettingsPageTests
{
    private const string Config = """
        auth: {enabled: false}
        restream: {enabled: false}
        mqtt: {enabled: false, password: hunter2}
        motion: {enabled: false}
        detect:
          enabled: false
          fps: 3   # the small machine

        """;

    // One test, since starting an Egret and a browser costs more than all of its steps.
    [Fact]
    public async Task A_camera_is_found_set_up_and_removed_in_the_pages()
    {
        using var folder = new TempFolder();
        using var rtsp = await RtspServer.StartAsync();
        var video = await PatternVideo.MakeAsync(folder, "h264");
        await Task.WhenAll(rtsp.PublishFileAsync("main", video), rtsp.PublishFileAsync("sub", video));
        using var camera = new OnvifResponder { RtspPort = rtsp.Port };
        using var egret = await EgretServer.StartAsync(
            Config, environment: new Dictionary<string, string?> { ["EGRET_ONVIF_DISCOVERY"] = $"{camera.Discovery}" });
        await using var browser = await Browser.OpenAsync(egret);
        var evt = new SeededEvent(browser, egret.ConfigPath);

        await evt.AddByOnvifAsync();
        await evt.DrawAsync();
        await evt.OverrideAndResetAsync();
        await evt.AddChannelAsync();
        await evt.EditYamlAsync();
        await evt.RemoveCameraAsync();
        await evt.GetDiffAsync();
    }

    private sealed class SeededEvent(Browser browser, string path)
    {
        private IPage Page => browser.Page;

        private string Saved => File.ReadAllText(path);

        public async Task AddByOnvifAsync()
        {
            await browser.GoToAsync("add-camera?by=onvif");
            // On a busy machine, the answer may miss a search.
            await Eventually.TrueAsync(async () =>
            {
                await Page.RunAndWaitForResponseAsync(() => Button("Search the network").ClickAsync(), "**/onvif/discover");
                await Expect(Button("Search the network")).ToBeEnabledAsync();
                return await Label("Cameras found").IsVisibleAsync();
            });
            await Page.GetByText("Porch <b>").ClickAsync();
            await Label("User").FillAsync(OnvifResponder.User);
            await Label("Password").FillAsync(OnvifResponder.Password);
            await Button("Get streams").ClickAsync();
            await Expect(Page.GetByAltText("The camera's picture")).ToHaveJSPropertyAsync("naturalWidth", 320);
            await browser.AssertSoundAsync();
            await Label("Name").FillAsync("Front door");
            await Button("Add camera").ClickAsync();

            await Expect(Button("Add a zone")).ToBeVisibleAsync();
            Assert.StartsWith(Config, Saved);
            Assert.Matches(
                @"front_door:\s+ffmpeg:\s+inputs:\s+- path: rtsp://viewer:p%40ss%20%231@127.0.0.1:\d+/main\S+\s+roles: \[record\]",
                Saved);
        }

        public async Task DrawAsync()
        {
            // The frame takes its shape from the picture.
            await Expect(Label("The camera's picture").Locator("img")).ToHaveJSPropertyAsync("naturalWidth", 320);
            await Button("Add a zone").ClickAsync();
            await Label("Zone name").FillAsync("gate");
            var box = (await Label("The camera's picture").BoundingBoxAsync())!;
            (float X, float Y) At(float x, float y) => (box.X + (x * box.Width), box.Y + (y * box.Height));
            foreach (var (x, y) in new[] { At(0.2f, 0.2f), At(0.8f, 0.2f), At(0.8f, 0.8f) })
                await Page.Mouse.ClickAsync(x, y);
            await Button("Done").ClickAsync();

            // A finger drags the last corner to the left, and a key moves the first down.
            var touch = await Page.Context.NewCDPSessionAsync(Page);
            Task TouchAsync(string type, params (float X, float Y)[] points) => touch.SendAsync(
                "Input.dispatchTouchEvent",
                new() { ["type"] = type, ["touchPoints"] = points.Select(point => new { x = point.X, y = point.Y }).ToArray() });
            await Button("Corner 3").HoverAsync();
            box = (await Label("The camera's picture").BoundingBoxAsync())!;
            await TouchAsync("touchStart", At(0.8f, 0.8f));
            await TouchAsync("touchMove", At(0.6f, 0.8f));
            await TouchAsync("touchMove", At(0.4f, 0.8f));
            await TouchAsync("touchEnd");
            await Expect(Label("Coordinates")).ToHaveValueAsync(new Regex(@",0\.(39\d|4|40\d),[\d.]+$"));
            await Button("Corner 1").PressAsync("Shift+ArrowDown");
            await Label("Alert only for objects that enter this zone").CheckAsync();
            await browser.AssertSoundAsync();
            await Button("Add a motion mask").ClickAsync();
            await Button("Start from a rectangle").ClickAsync();
            await SaveAsync();

            var corners = Saved.Split("coordinates: ")[1].Split('\n')[0].Split(',')
                .Select(number => Math.Round(double.Parse(number, null), 2));
            Assert.Equal([0.2, 0.25, 0.8, 0.2, 0.4, 0.8], corners);
            Assert.Contains("required_zones: [gate]", Saved);
            Assert.Contains("mask:\n        - 0.25,0.25,0.75,0.25,0.75,0.75,0.25,0.75\n", Saved);
        }

        public async Task OverrideAndResetAsync()
        {
            var before = Saved;
            await browser.GoToAsync("settings/cameras/front_door?key=detect.fps");
            await Expect(Label("Frames a second")).ToHaveAttributeAsync("placeholder", "3");
            await Label("Frames a second").FillAsync("fast");
            await Expect(Label("Frames a second")).ToHaveAttributeAsync("aria-invalid", "true");
            await browser.AssertSoundAsync();
            await Label("Frames a second").FillAsync("4");
            await SaveAsync();
            Assert.Equal($"{before}    detect:\n      fps: 4\n", Saved);

            await Expect(Page.GetByText("All cameras: 3")).ToBeVisibleAsync();
            await Button("Reset to inherited").ClickAsync();
            await SaveAsync();
            Assert.Equal(before, Saved);
        }

        public async Task AddChannelAsync()
        {
            await browser.GoToAsync("settings/notifications");
            await Label("New name in Channels").FillAsync("phone");
            await Button("Add to Channels").ClickAsync();
            await Button("Set up ntfy").ClickAsync();
            await Label("URL").FillAsync($"http://127.0.0.1:{Loopback.FreePort()}/swordfish");
            await Label("New name in Rules").FillAsync("night");
            await Button("Add to Rules").ClickAsync();
            await Label("Hours").FillAsync("22:00-06:00");
            await Label("Hours").PressAsync("Enter");
            await SaveAsync();

            Assert.Matches(@"phone:\s+ntfy:\s+url: http.*swordfish\s+rules:\s+night:\s+hours:\s+- 22:00-06:00", Saved);
            await Expect(Label("URL")).ToHaveAttributeAsync("placeholder", "Saved, and hidden");
            await browser.AssertSoundAsync();
        }

        public async Task EditYamlAsync()
        {
            var before = Saved;
            await browser.GoToAsync("settings/yaml");
            var editor = Label("The config's YAML");
            await Expect(editor).ToContainTextAsync("password: hidden-");
            await editor.PressAsync("Control+Home");
            await Page.Keyboard.InsertTextAsync("storage: {max_bg: 9}\n");
            await Expect(Page.Locator(".cm-lintRange-error")).Not.ToHaveCountAsync(0);
            await Expect(Label("Problems")).ToContainTextAsync("Line 1 storage.max_bg");
            await Expect(Page.Locator(".cm-scroller")).ToHaveCSSAsync("display", "flex");
            await browser.AssertSoundAsync();

            await Button("Discard").ClickAsync();
            await editor.PressAsync("Control+Home");
            await Page.Keyboard.InsertTextAsync("storage: {max_gb: 9}\n");
            await SaveAsync();
            Assert.Equal($"storage: {{max_gb: 9}}\n{before}", Saved);
        }

        public async Task RemoveCameraAsync()
        {
            await Page.ReloadAsync();
            await browser.GoToAsync("settings");
            await Expect(Page.GetByText("Online")).ToBeVisibleAsync();
            await browser.AssertSoundAsync();
            await Page.GetByText("Front door").ClickAsync();
            await Button("Remove camera").ClickAsync();
            await Button("Remove").ClickAsync();

            await Expect(Page.GetByText("No cameras yet")).ToBeVisibleAsync();
            Assert.Contains("\ncameras: {}\n", Saved);
        }

        public async Task GetDiffAsync()
        {
            File.SetAttributes(path, FileAttributes.ReadOnly);
            await browser.GoToAsync("settings/detect");
            await Page.ReloadAsync();
            await Label("Frames a second").FillAsync("6");
            await Button("Show diff").ClickAsync();

            await Expect(Page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("+  fps: 6   # the small machine");
            await Expect(Button("Save")).ToHaveCountAsync(0);
            await browser.AssertSoundAsync();
        }

        private ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

        private ILocator Label(string text) => Page.GetByLabel(text, new() { Exact = true });

        private async Task SaveAsync()
        {
            await Button("Save").ClickAsync();
            await Expect(Label("Unsaved changes")).ToHaveCountAsync(0);
        }
    }
}
