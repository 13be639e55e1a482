using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Egret.Web.Tests;

public sealed class HistoryPageTests(RecordedSite site) : IClassFixture<RecordedSite>
{
    [Fact]
    public async Task A_gap_tells_its_cause_playback_crosses_it_and_cameras_keep_in_step_at_any_speed()
    {
        await using var browser = await site.OpenAsync($"history?camera=door&time={site.Start + 110}&span=600");
        var (page, door, yard) = (browser.Page, browser.Tile("Door"), browser.Tile("Yard"));
        var moment = page.GetByLabel("Date and time");

        await Expect(door).ToContainTextAsync("Password refused");
        await Expect(moment).ToHaveValueAsync(site.LocalField(110));
        await Expect(page.Locator(".history-gap").First).ToBeVisibleAsync();
        await browser.AssertSoundAsync();

        await moment.FillAsync(site.LocalField(99));
        await browser.Button("Play").ClickAsync();
        await Eventually.TrueAsync(async () => await SecondAsync(page) > 130);
        await Expect(door).ToHaveAttributeAsync("data-state", "video");
        await browser.Button("Sound").ClickAsync();
        await Eventually.TrueAsync(
            () => door.Locator("video").EvaluateAsync<bool>("video => !video.muted && video.webkitAudioDecodedByteCount > 0"));
        await browser.AssertFullScreenAsync();

        await browser.Button("Cameras side by side").ClickAsync();
        await page.GetByRole(AriaRole.Switch, new() { Name = "Yard" }).CheckAsync();
        await page.Keyboard.PressAsync("Escape");
        await browser.Button("Pause").ClickAsync();
        await moment.FillAsync(site.LocalField(10));
        await Expect(yard).ToContainTextAsync("No footage");

        await page.GotoAsync("about:blank");
        await page.GotoAsync($"/#/history?camera=door,yard&time={site.Start + 140}");
        await page.GetByLabel("Speed").SelectOptionAsync("4");
        await Browser.PlaysAsync(yard.Locator("video"), frames: 20);
        await browser.Button("Pause").ClickAsync();
        // The yard's video starts a minute back, at second 80, and the door's after its gap, at 130.
        await Eventually.TrueAsync(() => page.Locator("video").EvaluateAllAsync<bool>(
            "([door, yard]) => door.paused && yard.paused && Math.abs(yard.currentTime - door.currentTime - 50) < 3"));

        await page.GetByLabel("Speed").SelectOptionAsync("16");
        await moment.FillAsync(site.LocalField(135));
        await browser.Button("Play").ClickAsync();
        await Eventually.TrueAsync(async () => await PictureSecondAsync(door) > 150 && await PictureSecondAsync(yard) > 150);
        Assert.Empty(browser.Errors);
    }

    [Fact]
    public async Task The_picture_follows_a_drag_the_wheel_zooms_and_a_box_finds_motion()
    {
        await using var browser = await site.OpenAsync($"history?camera=door&time={site.Start + 110}&span=600");
        var (page, door) = (browser.Page, browser.Tile("Door"));
        var timeline = page.GetByRole(AriaRole.Slider, new() { Name = "Timeline" });
        await Expect(browser.Button("Play")).ToBeVisibleAsync();

        await browser.DragAsync(timeline, (0.9f, 0.5f), (0.4f, 0.5f), release: false);
        await Eventually.TrueAsync(async () => Math.Abs(await PictureSecondAsync(door) - 410) <= 3);
        await Expect(door.Locator("img")).ToHaveJSPropertyAsync("naturalWidth", 160);
        await page.Mouse.UpAsync();
        await Expect(door).ToHaveAttributeAsync("data-state", "video");
        await page.Mouse.WheelAsync(0, -5000);
        await Expect(page).ToHaveURLAsync(new Regex("span=10$"));

        await browser.Button("Find motion").ClickAsync();
        await page.GetByLabel("When").SelectOptionAsync("week");
        await browser.DragAsync(door.Locator(".picture"), (0.6f, 0.5f), (0.9f, 0.7f));
        await Expect(page.GetByText("Nothing moved there")).ToBeVisibleAsync();
        await browser.DragAsync(door.Locator(".picture"), (0.1f, 0.1f), (0.5f, 0.5f));
        await Expect(page.GetByText("1 moment")).ToBeVisibleAsync();
        await browser.AssertSoundAsync();
        await page.Locator(".history-finds button").ClickAsync();
        await browser.Button("Pause").ClickAsync();
        await Eventually.TrueAsync(async () => await SecondAsync(page) is >= 199 and < 300);
        await Expect(page.Locator(".history-lane .motion")).ToHaveAttributeAsync("d", new Regex("^(M[^M]+){8}$"));
    }

    [Fact]
    public async Task The_timeline_route_joins_files_and_counts_motion_by_the_step()
    {
        var timeline = await site.Egret.GetJsonAsync(
            $"/api/door/recordings/timeline?after={site.Start + 85}&before={site.Start + 245}&step=40");

        string Seconds(string list) => string.Join(' ', timeline[list]!.AsArray()
            .Select(each => $"{(double)each!["start_time"]! - site.Start:0}-{(double)each["end_time"]! - site.Start:0}"));
        Assert.Equal(("60-100 130-300", "100-130", "200-208"), (Seconds("recorded"), Seconds("gaps"), Seconds("incidents")));
        Assert.Equal("[0,0,5,3]", timeline["motion"]!.ToJsonString());
    }

    [Fact]
    public async Task A_keyframe_picture_is_of_the_keyframe_before_the_time()
    {
        async Task<double> SecondOf(string query)
        {
            using var picture = await site.Egret.Http.GetAsync($"/api/door/recordings/{site.Start + 51}.55/snapshot.jpg?{query}");
            return picture.IsSuccessStatusCode
                ? double.Parse(picture.Headers.GetValues("X-Frame-Time").Single(), CultureInfo.InvariantCulture) - site.Start
                : double.NaN;
        }

        await Eventually.TrueAsync(async () => await SecondOf("") == 51.5);
        Assert.Equal(50, await SecondOf("keyframe=1"));
    }

    [Fact]
    public async Task The_types_that_the_pages_are_built_with_are_those_of_the_api()
    {
        using var check = new ChildProcess(
            Prerequisite.Program("node"),
            [Repository.PathOf("services/gateway/web/scripts/api-types.js"), "--check"],
            new Dictionary<string, string?>
            {
                ["EGRET_URL"] = $"{site.Egret.Http.BaseAddress}",
                ["EGRET_ADMIN_PASSWORD"] = await site.Egret.PasswordAsync(),
            });

        Assert.True(await check.WaitForExitAsync() == 0, check.Output + check.Errors);
    }

    private async Task<long> SecondAsync(IPage page) => long.Parse(
        (await page.GetByRole(AriaRole.Slider).GetAttributeAsync("aria-valuenow"))!, CultureInfo.InvariantCulture) - site.Start;

    /// <summary>Below 0 unless a single frame is shown.</summary>
    private async Task<double> PictureSecondAsync(ILocator tile) =>
        double.Parse(await tile.GetAttributeAsync("data-time") ?? "0", CultureInfo.InvariantCulture) - site.Start;
}
