using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

// Each test runs a browser and an Egret.
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace Egret.Web.Tests;

public sealed class LivePageTests
{
    [Fact]
    public async Task Under_a_sub_path_from_sign_in_to_live_video_through_an_outage_to_sign_out()
    {
        using var folder = new TempFolder();
        using var egret = await EgretServer.StartAsync($$"""
            restream: {enabled: false}
            motion: {enabled: false}
            detect: {enabled: false}
            ui: {title: Hill House}
            camera_groups:
              spare: {cameras: [dead, cellar], order: 2}
              doors: {cameras: front_door, order: 1}
            cameras:
              front_door:
                ui: {order: 2}
                zones: {step: {friendly_name: <i>Step</i>, coordinates: "0,120,320,120,320,240,0,240"} }
                ffmpeg: {inputs: [{path: {{await PatternVideo.MakeAsync(folder, "h264")}} }]}
              hevc:
                ffmpeg: {inputs: [{path: {{await PatternVideo.MakeAsync(folder, "h265", sound: true)}} }]}
              cellar:
                enabled: false
                ui: {dashboard: false}
                ffmpeg: {inputs: [{path: "rtsp://127.0.0.1:1/cellar"}]}
              dead:
                friendly_name: <b>Dead</b>
                ffmpeg: {inputs: [{path: "rtsp://me:hunter2@127.0.0.1:{{Loopback.FreePort()}}/dead"}]}
            """);
        await using var proxy = await SubPathProxy.StartAsync(egret);
        await using var browser = await Browser.OpenAsync(egret, at: proxy.Url);
        var page = browser.Page;

        await browser.SignInAsync("typo");
        await Expect(page.GetByRole(AriaRole.Alert)).ToHaveTextAsync("Wrong name or password.");
        await browser.SignInAsync(await egret.PasswordAsync());

        await IsLiveAsync(browser.Tile("Front door"));
        await IsLiveAsync(browser.Tile("Hevc"));
        await Expect(browser.Tile("<b>Dead</b>")).ToContainTextAsync("Offline");
        Assert.DoesNotContain("hunter2", await page.ContentAsync());

        await Expect(page).ToHaveTitleAsync("Live · Hill House");
        await Expect(page.Locator("article h2")).ToHaveTextAsync(["Hevc", "<b>Dead</b>", "Front door"]);
        await page.Keyboard.PressAsync("z");
        await Expect(browser.Tile("Front door")).ToContainTextAsync("<i>Step</i>");
        await browser.AssertSoundAsync();
        await IsInstallableAsync(page);

        var groups = page.GetByLabel("Camera groups").GetByRole(AriaRole.Link);
        await Expect(groups).ToHaveTextAsync(["All cameras", "Doors", "Spare"]);
        await groups.Last.ClickAsync();
        await Expect(page.Locator("article h2")).ToHaveTextAsync(["Cellar", "<b>Dead</b>"]);
        await groups.First.ClickAsync();

        await page.GetByLabel("Enlarge Hevc").ClickAsync();
        // Until its position has loaded, a switch is off, and unchecking it would do nothing.
        var alerts = page.GetByRole(AriaRole.Switch, new() { Name = "Alerts" });
        await Expect(alerts).ToBeCheckedAsync();
        await alerts.UncheckAsync();
        await egret.SignInAsync();
        await Eventually.TrueAsync(
            async () => (int)(await egret.GetJsonAsync("/api/switches"))["cameras"]!["hevc"]!["review_alerts"]! == 0);
        await page.GetByLabel("Sound").ClickAsync();
        await Eventually.TrueAsync(
            () => page.Locator("video").EvaluateAsync<bool>("video => video.webkitAudioDecodedByteCount > 0"));
        await IsLiveAsync(browser.Tile("Hevc"));
        await browser.AssertFullScreenAsync();

        egret.Process.Dispose();
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("Egret cannot be reached.");
        await Expect(browser.Tile("Hevc")).ToContainTextAsync("Offline");
        await egret.RestartAsync();
        await IsLiveAsync(browser.Tile("Hevc"));

        await page.AddInitScriptAsync("delete window.MediaSource; delete window.ManagedMediaSource;");
        await proxy.StopAsync();
        await page.ReloadAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("Egret cannot be reached.");
        await proxy.ListenAsync();
        await Expect(browser.Tile("Hevc")).ToContainTextAsync("Stills");
        await Expect(browser.Tile("Hevc").Locator("img")).ToHaveJSPropertyAsync("naturalWidth", 320);

        await browser.Button("Account").ClickAsync();
        await page.GetByText("Sign out").ClickAsync();
        await Expect(page.GetByLabel("Password")).ToBeVisibleAsync();
        Assert.Empty(browser.Errors);
    }

    /// <summary>By Chromium's own verdict, which fetches the manifest and its icons.</summary>
    private static async Task IsInstallableAsync(IPage page)
    {
        await page.EvaluateAsync("navigator.serviceWorker.ready.then(() => {})");
        var verdict = await (await page.Context.NewCDPSessionAsync(page)).SendAsync("Page.getInstallabilityErrors");
        var errors = verdict!.Value.GetProperty("installabilityErrors").EnumerateArray();
        Assert.Empty(errors.Select(error => error.GetProperty("errorId").GetString()).Except(["in-incognito"]));
    }

    private static async Task IsLiveAsync(ILocator tile)
    {
        await Expect(tile).ToHaveAttributeAsync("data-state", "live");
        await Browser.PlaysAsync(tile.Locator("video"));
    }
}
