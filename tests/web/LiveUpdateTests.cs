using System.Net.Http.Json;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Egret.Web.Tests;

/// <summary>What the pages show follows the server, and belongs to the user who is signed in.</summary>
public sealed class LiveUpdateTests(RecordedSite site) : IClassFixture<RecordedSite>
{
    [Fact]
    public async Task The_websocket_alone_moves_a_switch_and_brings_an_incident_that_came_during_an_outage()
    {
        await using var proxy = await SubPathProxy.StartAsync(site.Egret);
        await using var browser = await Browser.OpenAsync(site.Egret, at: proxy.Url);
        var (page, cards) = (browser.Page, browser.Page.Locator(".review-card"));
        await browser.SignInAsync(await site.Egret.PasswordAsync());
        await page.GetByLabel("Enlarge Yard").ClickAsync();
        var detection = page.GetByRole(AriaRole.Switch, new() { Name = "Detect" });
        await Expect(detection).ToBeCheckedAsync();

        // A hidden page does not poll.
        await page.EvaluateAsync("() => { Object.defineProperty(document, 'visibilityState', { value: 'hidden' }); }");
        (await site.Egret.Http.PutAsJsonAsync("/api/camera/yard/set/detect", new { value = "OFF" })).EnsureSuccessStatusCode();
        await Expect(detection).Not.ToBeCheckedAsync();

        await browser.GoToAsync("review?camera=yard");
        await Expect(cards.First).ToContainTextAsync("Cat");
        await proxy.StopAsync();
        (await site.Egret.Http.PostAsJsonAsync("/api/events/yard/doorbell/create", new { duration = 1 }))
            .EnsureSuccessStatusCode();
        await Eventually.TrueAsync(async () => (await site.Egret.GetJsonAsync("/api/review?limit=1"))[0] is { } newest
            && (string?)newest["camera"] == "yard" && newest["end_time"] is not null);
        await proxy.ListenAsync();
        await Expect(cards.First).ToContainTextAsync("Doorbell");
        Assert.Empty(browser.Errors);
    }

    [Fact]
    public async Task When_another_user_signs_in_from_another_tab_nothing_of_the_first_stays()
    {
        const string Password = "a long enough password";
        (await site.Egret.Http.PostAsJsonAsync(
            "/api/users", new { username = "kim", password = Password, role = "viewer", cameras = (string[])["door"] }))
            .EnsureSuccessStatusCode();
        await using var browser = await site.OpenAsync("review");
        var (page, cards) = (browser.Page, browser.Page.Locator(".review-card"));
        await Expect(cards.Last).ToContainTextAsync("Yard");

        await Expect(await page.APIRequest.PostAsync(
            "/api/login", new() { DataObject = new { user = "kim", password = Password } })).ToBeOKAsync();
        await page.EvaluateAsync("() => { dispatchEvent(new Event('visibilitychange')); }");
        await Expect(cards.Locator(".review-where")).ToHaveTextAsync(["Door", "Door · Porch"]);
        Assert.Empty(browser.Errors);
    }
}
