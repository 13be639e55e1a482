using Egret.Contracts;
using Egret.Testing.Archive;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Egret.Web.Tests;

public sealed class StoragePageTests
{
    private const string Config = """
        auth: {enabled: false}
        restream: {enabled: false}
        cameras:
          door: {enabled: false, ffmpeg: {inputs: ['rtsp://127.0.0.1:9/door']}}

        """;

    [Fact]
    public async Task A_change_that_deletes_in_bulk_is_asked_about_whether_it_comes_from_a_form_or_the_file()
    {
        using var data = new TempFolder();
        var nowUs = Microseconds.FromUtc(DateTimeOffset.UtcNow);
        long DaysAgo(double days) => nowUs - Microseconds.FromSeconds(days * 86_400);
        using (var recorder = new TestRecorder(data.Root, nowUs: DaysAgo(6)))
        {
            await recorder.RetainAsync();
            foreach (var days in (double[])[5.5, 5, 3.5, 3, 0.1])
                recorder.Record(await TestClip.MakeAsync(), DaysAgo(days), 4);
        }

        int Stretches() =>
            Directory.GetFiles(data.Root, "*.mp4", SearchOption.AllDirectories).DistinctBy(path => path[^16..]).Count();
        using var egret = await EgretServer.StartAsync(Config, data.Root);
        await using var browser = await Browser.OpenAsync(egret, at: "/#/settings/storage");
        var (page, question) = (browser.Page, browser.Page.GetByRole(AriaRole.Dialog));

        await page.GetByLabel("Space to leave free").FillAsync($"{(new DriveInfo(data.Root).TotalSize / 1e9) - 0.01:0.000}");
        await browser.Button("Save").ClickAsync();
        await Expect(question).ToContainTextAsync("no room for more than the last minutes");
        await browser.AssertSoundAsync();
        await browser.Button("Cancel").ClickAsync();
        await browser.Button("Discard").ClickAsync();
        Assert.Equal((Config, 5), (await File.ReadAllTextAsync(egret.ConfigPath), Stretches()));

        await browser.GoToAsync("settings/yaml");
        await page.GetByLabel("The config's YAML").PressAsync("Control+Home");
        await page.Keyboard.InsertTextAsync("record: {continuous: {days: 4}}\n");
        await browser.Button("Save").ClickAsync();
        await Expect(question).ToContainTextAsync("4 days of all footage");
        await browser.Button("Save and delete").ClickAsync();
        await Eventually.TrueAsync(() => Stretches() == 3);

        await File.WriteAllTextAsync(egret.ConfigPath, $"record: {{continuous: {{days: 2}}}}\n{Config}");
        await browser.GoToAsync("live");
        await page.ReloadAsync();
        await page.GetByText("A deletion in bulk waits for you").ClickAsync();
        await Expect(page.GetByText("It goes ahead by itself in 3 days")).ToBeVisibleAsync();
        await browser.AssertSoundAsync();
        Assert.Equal(3, Stretches());
        await browser.Button("Delete now").ClickAsync();
        await question.GetByRole(AriaRole.Button, new() { Name = "Delete now" }).ClickAsync();
        await Eventually.TrueAsync(() => Stretches() == 1);
        await Expect(page.GetByText("A deletion waits for you")).ToHaveCountAsync(0);
    }
}
