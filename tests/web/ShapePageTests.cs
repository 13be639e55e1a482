using Microsoft.Playwright;

namespace Egret.Web.Tests;

/// <summary>Cameras with a 16:9 view and streams of 352x288.</summary>
public sealed class ShapePageTests
{
    [Fact]
    public async Task Squeezed_streams_are_shown_in_their_true_shape_live_and_recorded()
    {
        var (stated, main) = (await FilmAsync("352:288,setdar=16/9", "libx264"), await FilmAsync("640:360", "libx264"));
        using var egret = await EgretServer.StartAsync($$"""
            auth: {enabled: false}
            restream: {enabled: false}
            detect: {enabled: false}
            cameras:
              stated: {{stated}}
              converted: {{await FilmAsync("352:288,setdar=16/9", "libx265")}}
              paired:
                ffmpeg:
                  inputs:
                    - {path: {{main}}, roles: [record]}
                    - {path: {{await FilmAsync("352:288,setsar=1", "libx264")}}, roles: [detect]}
            """);
        // A window this narrow gets sub-streams.
        await using var browser = await Browser.OpenAsync(egret, width: 700, height: 1300, at: "/#/live");

        foreach (var title in (string[])["Stated", "Converted", "Paired"])
            await AssertWideAsync(browser.Tile(title).Locator("video"));

        var recorded = await Eventually.FindAsync(async () => (await egret.GetJsonAsync("/api/stated/recordings")).AsArray()
            .FirstOrDefault(file => (double)file!["end_time"]! - (double)file["start_time"]! > 4));
        var time = (long)(double)recorded["start_time"]! + 2;
        foreach (var camera in (string[])["stated", "converted"])
        {
            await browser.GoToAsync($"history?camera={camera}&time={time}");
            await AssertWideAsync(browser.Page.Locator($"[aria-label='{camera}' i][data-state='video'] video"));
        }

        await browser.GoToAsync($"why?camera=paired&time={time}");
        await Assertions.Expect(browser.Page.Locator(".why-picture img")).ToHaveAttributeAsync("data-state", "shown");
        Assert.Equal(16.0 / 9, await ShapeOnPageAsync(browser.Page.Locator(".why-picture img")), 0.02);
    }

    private static async Task AssertWideAsync(ILocator video)
    {
        await Browser.PlaysAsync(video, frames: 2);
        Assert.Equal(16.0 / 9, await video.EvaluateAsync<double>("video => video.videoWidth / video.videoHeight"), 0.02);
        await Eventually.TrueAsync(async () => Math.Abs(await ShapeOnPageAsync(video) - (16.0 / 9)) < 0.02);
    }

    private static Task<double> ShapeOnPageAsync(ILocator element) =>
        element.EvaluateAsync<double>("element => element.clientWidth / element.clientHeight");

    private static Task<string> FilmAsync(string scale, string encoder) => Stage.MakeAsync(
        "wide.mp4",
        [
            "-i", Prerequisite.DemoFootage, "-t", "10", "-vf", $"crop=768:432,scale={scale}", "-c:v", encoder,
            "-preset", "ultrafast", "-bf", "0", "-g", "10",
        ]);
}
