using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Egret.Web.Tests;

public sealed class AlertAnswerTests
{
    [Fact]
    public async Task A_failed_test_shows_on_every_page_that_says_whether_I_would_be_told()
    {
        const string Cause = "The channel hook is failing. The server answered 404 (NotFound). Check the URL.";
        using var folder = new TempFolder();
        await using var hook = new WebhookServer { Answer = _ => 404 };
        await hook.StartAsync();
        using var egret = await EgretServer.StartAsync(
            $$$"""
            auth: {enabled: false}
            restream: {enabled: false}
            notifications: {channels: {hook: {webhook: {url: '{{{hook.Url}}}'} } } }
            cameras: {door: '{{{await PatternVideo.MakeAsync(folder, "h264")}}}'}
            """,
            environment: new Dictionary<string, string?> { ["TZ"] = "UTC" });
        await using var browser = await Browser.OpenAsync(egret, zone: "Asia/Tokyo", at: "/#/system");
        var page = browser.Page;
        await Expect(page.GetByText("A person would be reported to hook.")).ToBeVisibleAsync();

        await browser.GoToAsync("access/notifications");
        await Expect(page.GetByText($"Links lead to {egret.Http.BaseAddress}. Hours and times are those of Asia/Tokyo."))
            .ToBeVisibleAsync();
        await browser.Button("Send a test to hook").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Table, new() { Name = "Channels" })).ToContainTextAsync("Failing");
        await Expect(page.GetByRole(AriaRole.Table, new() { Name = "Recent deliveries" })).ToContainTextAsync("TesthookFailed");

        await browser.GoToAsync("live");
        await browser.Tile("Door").GetByRole(AriaRole.Link, new() { Name = "Cannot alert" }).ClickAsync();
        await Expect(page.GetByRole(AriaRole.Heading, new() { Name = "If a person walked in now" })).ToBeVisibleAsync();
        await Expect(page.GetByText(Cause)).ToBeVisibleAsync();
        await browser.GoToAsync("system");
        await Expect(page.GetByRole(AriaRole.Heading, new() { Name = "Would I be told?" })).ToBeVisibleAsync();
        await Expect(page.GetByText(Cause)).ToBeVisibleAsync();
        await browser.AssertSoundAsync();
    }
}
