using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Egret.Web.Tests;

public sealed class ReviewPageTests(RecordedSite site) : IClassFixture<RecordedSite>
{
    [Fact]
    public async Task By_keyboard_alone_an_incident_is_watched_kept_downloaded_and_deleted()
    {
        await using var browser = await site.OpenAsync("review?camera=door");
        var (page, keys, cards) = (browser.Page, browser.Page.Keyboard, browser.Page.Locator(".review-card"));
        var arrival = cards.Filter(new() { HasText = "Person, Car" });
        await Expect(cards).ToHaveCountAsync(2);
        await Expect(arrival).ToContainTextAsync("Door · Porch");
        await arrival.Locator(".review-picture").HoverAsync();
        await Expect(arrival.Locator(".review-preview img")).ToHaveJSPropertyAsync("naturalWidth", 160);

        await keys.PressAsync("j");
        await keys.PressAsync("j");
        await keys.PressAsync("Enter");
        await Browser.PlaysAsync(page.Locator("dialog video"), frames: 3);
        await Expect(arrival).ToHaveAttributeAsync("data-seen", "true");
        await browser.AssertSoundAsync();
        await keys.PressAsync("Escape");
        await Expect(arrival.GetByRole(AriaRole.Link)).ToBeFocusedAsync();

        await keys.PressAsync("r");
        await Expect(arrival.GetByLabel("Unseen", new() { Exact = true })).ToBeVisibleAsync();
        await keys.PressAsync("s");
        await Expect(arrival.GetByLabel("Kept")).ToBeVisibleAsync();
        Assert.True((bool)(await site.Egret.GetJsonAsync("/api/events/driver"))["retain_indefinitely"]!);
        Assert.Equal("departure arrival", await IdsAsync("kept=1"));
        Assert.Equal("", await IdsAsync("kept=0&cameras=door"));

        var download = await page.RunAndWaitForDownloadAsync(() => keys.PressAsync("d"));
        Assert.Equal(16, await Browser.SecondsOfAsync(download), tolerance: 0.2);

        await keys.PressAsync("?");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("Keep, or stop keeping");
        await keys.PressAsync("Escape");
        await Expect(arrival.GetByRole(AriaRole.Link)).ToBeFocusedAsync();
        await keys.PressAsync("Delete");
        await Expect(browser.Button("Delete")).ToBeFocusedAsync();
        await keys.PressAsync("Enter");
        await Expect(cards).ToHaveCountAsync(1);
        await Expect(cards.GetByRole(AriaRole.Link)).ToBeFocusedAsync();
        Assert.Equal(HttpStatusCode.NotFound, (await site.Egret.Http.GetAsync("/api/events/driver")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await site.Egret.Http.GetAsync("/api/events/car")).StatusCode);
        await browser.AssertSoundAsync();
    }

    [Fact]
    public async Task On_a_phone_a_viewer_pages_and_filters_and_is_offered_nothing_that_is_for_admins()
    {
        const string Password = "a long enough password";
        (await site.Egret.Http.PostAsJsonAsync(
            "/api/users", new { username = "kim", password = Password, role = "viewer", cameras = (string[])["yard"] }))
            .EnsureSuccessStatusCode();
        await using var browser = await Browser.OpenAsync(site.Egret, 390, 780, "Asia/Kolkata", "/#/review");
        var (page, cards) = (browser.Page, browser.Page.Locator(".review-card"));
        await page.GetByLabel("Name").FillAsync("kim");
        await browser.SignInAsync(Password);

        await Eventually.TrueAsync(async () =>
        {
            await cards.Last.ScrollIntoViewIfNeededAsync();
            await page.Locator("main").EvaluateAsync("main => main.scrollTo(0, main.scrollHeight)");
            return await cards.CountAsync() == RecordedSite.Cats;
        });
        await Expect(browser.Button("Show older incidents")).ToHaveCountAsync(0);
        Assert.Equal(390, await page.Locator("main").EvaluateAsync<int>("main => main.scrollWidth"));

        await browser.Button("Filters").ClickAsync();
        await page.GetByLabel("From").FillAsync(site.LocalField(60));
        await Expect(page.GetByText("Nothing matches these filters.")).ToBeVisibleAsync();
        await browser.Button("Clear the filters").ClickAsync();

        await browser.Button("Actions").First.ClickAsync();
        await Expect(page.Locator(".menu:popover-open button")).ToHaveTextAsync(["Mark as seen", "Download", "Show in History"]);
        await page.Keyboard.PressAsync("Escape");
        await browser.Button("Mark all seen").ClickAsync();
        await Expect(cards.First).ToHaveAttributeAsync("data-seen", "true");
        Assert.Equal("", await IdsAsync("reviewed=0&cameras=yard"));
        await browser.AssertSoundAsync();

        (await site.Egret.Http.PostAsJsonAsync("/api/events/yard/doorbell/create", new { duration = 1 }))
            .EnsureSuccessStatusCode();
        await Expect(cards.First).ToContainTextAsync("Doorbell");

        await browser.GoToAsync("live?camera=yard");
        await Expect(browser.Tile("Yard")).ToContainTextAsync("Offline");
        await Expect(page.GetByRole(AriaRole.Switch)).ToHaveCountAsync(0);
        await browser.GoToAsync("settings");
        await Expect(page.GetByText("This page is for admins")).ToBeVisibleAsync();
    }

    private async Task<string> IdsAsync(string query) =>
        string.Join(' ', ((JsonArray)await site.Egret.GetJsonAsync($"/api/review?{query}")).Select(item => item!["id"]));
}
