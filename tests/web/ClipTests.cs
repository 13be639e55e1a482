using Egret.Contracts;
using Egret.Events;
using Egret.Testing.Archive;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Egret.Web.Tests;

public sealed class ClipTests
{
    private const string Label = "<img src=x onerror=alert(1)>";

    [Theory]
    [InlineData(TestClip.H265, ".transcoded.ts", false)]
    [InlineData(TestClip.Mjpeg, ".transcoded.ts", true)]
    [InlineData(TestClip.Reordered, ".m4s", false)]
    public async Task Chromium_plays_and_seeks_across_a_gap_through_the_proxy_only_if_it_must(
        string encoder, string segmentType, bool ownPort)
    {
        using var data = new TempFolder();
        await RecordAsync(
            data.Root, await TestClip.MakeAsync(encoder, "320x240", sound: true), await TestClip.MakeAsync(encoder, sound: true));
        int? proxyPort = ownPort ? Loopback.FreePort() : null;
        using var egret = await EgretServer.StartAsync(
            (ownPort ? $"transcode_proxy: {{vod_proxy_url: 'http://127.0.0.1:{proxyPort}'}}\n" : "") + """
            restream: {enabled: false}
            cameras:
              door: {enabled: false, ffmpeg: {inputs: [{path: "rtsp://127.0.0.1:1/door"}]}}
            """,
            data.Root,
            new Dictionary<string, string?> { ["TRANSCODE_PROXY_PORT"] = $"{proxyPort}" });
        await using var browser = await Browser.OpenAsync(egret, at: "/#/?event=1.0-abcdef");
        var (page, lastSegment) = (browser.Page, "");
        page.Response += (_, response) =>
            lastSegment = response.Url.Contains("/seg-", StringComparison.Ordinal) ? response.Url : lastSegment;
        await browser.SignInAsync(await egret.PasswordAsync());

        await Expect(page.GetByRole(AriaRole.Dialog, new() { Name = Label })).ToBeVisibleAsync();
        var video = page.Locator("dialog video");
        await Browser.PlaysAsync(video, frames: 5);

        Assert.Equal(50, await ShownAfterSeekAsync(video, 50), tolerance: 0.3);
        Assert.Equal(160, await video.EvaluateAsync<int>("video => video.videoWidth"));
        Assert.Equal(21, await ShownAfterSeekAsync(video, 21), tolerance: 0.3);
        Assert.Equal(320, await video.EvaluateAsync<int>("video => video.videoWidth"));
        await video.EvaluateAsync("video => video.play()");
        await Eventually.TrueAsync(() => video.EvaluateAsync<bool>("video => video.videoWidth === 160"));
        Assert.EndsWith(segmentType, new Uri(lastSegment).AbsolutePath);
        Assert.Equal(proxyPort ?? egret.Port, new Uri(lastSegment).Port);
        await page.Keyboard.PressAsync("Escape");
        await Expect(video).ToHaveCountAsync(0);
        Assert.Empty(browser.Errors);
        egret.Process.Send(Signal.Term);
        Assert.Equal(0, await egret.Process.WaitForExitAsync());
    }

    /// <summary>The time of the frame that comes on screen.</summary>
    private static Task<double> ShownAfterSeekAsync(ILocator video, double seconds) => video.EvaluateAsync<double>(
        """
        (video, seconds) => new Promise((resolve, reject) => {
          const watch = () => video.requestVideoFrameCallback((_, frame) =>
            Math.abs(frame.mediaTime - seconds) < 1 ? resolve(frame.mediaTime) : watch());
          setTimeout(() => reject(new Error(`No frame near ${seconds}; at ${video.currentTime}.`)), 90000);
          video.pause();
          watch();
          video.currentTime = seconds;
        })
        """,
        seconds);

    /// <summary>One event over 24 s of footage, a gap, and 36 s more.</summary>
    private static async Task RecordAsync(string data, TestClip before, TestClip after)
    {
        var startUs = Microseconds.FromUtc(DateTimeOffset.UtcNow.AddMinutes(-10));
        using var recorder = new TestRecorder(data, nowUs: startUs);
        recorder.Record(before, startUs, seconds: 24);
        recorder.Record(after, startUs + (40 * Microseconds.PerSecond), seconds: 36);
        await recorder.IndexAsync();
        var endUs = startUs + (76 * Microseconds.PerSecond);
        await recorder.Get<EventArchive>().ImportAsync(
            new Event { Id = "1.0-abcdef", Camera = "door", Label = Label, StartUs = startUs, EndUs = endUs, HasClip = true },
            default);
    }
}
