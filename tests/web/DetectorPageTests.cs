using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Egret.Web.Tests;

public sealed class DetectorPageTests
{
    [Fact]
    public async Task A_picture_and_a_drawn_region_give_boxes_and_a_curl_command_that_works()
    {
        using var folder = new TempFolder();
        var picture = folder.PathOf("it's a <yard>.jpg");
        await ChildProcess.RunAsync(
            "ffmpeg", "-v", "error", "-i", Prerequisite.DemoFootage, "-frames:v", "1", "-q:v", "2", picture);
        using var egret =
            await EgretServer.StartAsync($"server: {{host: 127.0.0.1, port: {Loopback.FreePort()}, auth_key: sesame}}");
        await using var browser = await Browser.OpenAsync(egret);
        var (page, found) = (browser.Page, browser.Page.GetByRole(AriaRole.List, new() { Name = "Found" }));

        await page.GetByLabel("Key").FillAsync("sesame");
        await page.GetByLabel("Least confidence").FillAsync("cat:50");
        await Expect(page.GetByLabel("Detector")).ToContainTextAsync("yolox_nano");
        await page.Locator("#file").SetInputFilesAsync(picture);
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("0 found");
        await page.Locator("#frame").DragToAsync(
            page.Locator("#frame"),
            new() { SourcePosition = new() { X = 400, Y = 110 }, TargetPosition = new() { X = 490, Y = 230 } });

        await Expect(found).ToContainTextAsync("person, in region1");
        var command = await page.Locator("#curl").TextContentAsync();
        Assert.Contains(
            "\"region_id\":\"region1\"",
            await ChildProcess.RunAsync("sh", "-c", $"cd \"$0\"; DOODS_AUTH_KEY=sesame; {command}", folder.Root));
        Assert.Empty(browser.Errors);
    }
}
