using Egret.Contracts;
using Egret.Testing.Archive;

namespace Egret.Web.Tests;

public sealed class RecordedPlaybackTests
{
    private const long Noon = TestRecorder.Noon / Microseconds.PerSecond;

    // Plays to the end, then seeks into each stretch. Gives the widths in the order they came on screen.
    private const string PlayAndSeek = """
        async (url) => {
          const video = document.body.appendChild(Object.assign(document.createElement('video'), { muted: true }));
          const failed = new Promise((_, reject) => {
            video.onerror = () => reject(new Error(video.error.message));
            setTimeout(() => reject(new Error(`Stuck at ${video.currentTime} of ${video.duration}.`)), 90000);
          });
          const until = (event) =>
              Promise.race([failed, new Promise((resolve) => video.addEventListener(event, resolve, { once: true }))]);
          const widths = [];
          const note = () => widths.at(-1) === video.videoWidth || widths.push(video.videoWidth);
          video.onresize = note;
          if (url.endsWith('.m3u8')) {
            const hls = new Hls();
            hls.loadSource(url);
            hls.attachMedia(video);
          } else {
            video.src = url;
          }
          await until('loadeddata');
          video.playbackRate = 2;
          await Promise.all([until('ended'), video.play()]);
          for (const seconds of [6.5, 2.5]) {
            video.currentTime = seconds;
            await until('resize');
          }
          // Before the first frame, the width is that of any one of the formats.
          return [Math.round(video.duration), ...widths.slice(-5)];
        }
        """;

    [Fact]
    public async Task Chromium_plays_and_seeks_clips_and_hls_across_gaps_and_changes_of_resolution_and_sound()
    {
        using var folder = new TempFolder();
        var small = await TestClip.MakeAsync(TestClip.Reordered, sound: true);
        using (var recorder = new TestRecorder(folder.Root))
        {
            recorder.Record(small, TestRecorder.At(58), 4);
            recorder.Record(await TestClip.MakeAsync(TestClip.H264, "320x240"), TestRecorder.At(70), 4);
            recorder.Record(small, TestRecorder.At(80), 4);
            await recorder.IndexAsync();
        }

        using var egret = await EgretServer.StartAsync(
            """
            auth: {enabled: false}
            restream: {enabled: false}
            cameras:
              door: {enabled: false, ffmpeg: {inputs: [{path: 'rtsp://127.0.0.1:9/door'}]}}
            """,
            folder.Root);
        await using var browser = await Browser.OpenAsync(egret);
        await browser.Page.GotoAsync("/api/version");
        await browser.Page.EvaluateAsync(
            await File.ReadAllTextAsync(Repository.PathOf("services/gateway/web/node_modules/hls.js/dist/hls.min.js")));
        var range = $"door/start/{Noon}/end/{Noon + 100}";

        foreach (var url in (string[])[$"/api/{range}/clip.mp4", $"/vod/{range}/master.m3u8"])
        {
            var seen = await browser.Page.EvaluateAsync<int[]>(PlayAndSeek, url);
            Assert.Equal([12, 160, 320, 160, 320, 160], seen);
        }
    }
}
