using System.Globalization;
using Egret.Testing.Archive;

namespace Egret.Host.Tests;

[Slow]
public sealed class OddCameraTests
{
    private const string Pattern = "-f lavfi -i testsrc2=s=320x180:r=10";
    private const string H264 = "-c:v libx264 -preset veryfast -g 10";

    [Fact]
    public async Task G711_MJPEG_and_a_changing_size_all_end_in_clips_that_play()
    {
        using var folder = new TempFolder();
        var (large, small, both) = (folder.PathOf("large.h264"), folder.PathOf("small.h264"), folder.PathOf("both.ts"));
        var ffmpeg = Prerequisite.Program("ffmpeg");
        await ChildProcess.RunAsync(ffmpeg, $"{Pattern} -t 2 {H264} -bf 0 {large}".Split(' '));
        await ChildProcess.RunAsync(ffmpeg, $"{Pattern} -t 2 {H264} -bf 0 -s 160x120 {small}".Split(' '));
        await ChildProcess.RunAsync(ffmpeg, $"-r 10 -i concat:{large}|{small} -c copy {both}".Split(' '));
        using var rtsp = await RtspServer.StartAsync();
        await rtsp.PublishFileAsync("sizes", both);
        await rtsp.PublishAsync("g711", $"-re {Pattern} -re -f lavfi -i sine {H264} -c:a pcm_alaw -ar 8000".Split(' '));
        var mjpegUrl = $"http://127.0.0.1:{Loopback.FreePort()}/video";
        using var mjpeg = new ChildProcess(ffmpeg, $"-re {Pattern} -c:v mjpeg -f mpjpeg -listen 1 {mjpegUrl}".Split(' '));
        using var egret = await EgretServer.StartAsync($$"""
            auth: { enabled: false }
            detect: { enabled: false }
            motion: { enabled: false }
            cameras:
              sizes: { ffmpeg: { inputs: [{ path: '{{rtsp.UrlOf("sizes")}}' }] } }
              g711: { ffmpeg: { inputs: [{ path: '{{rtsp.UrlOf("g711")}}' }] } }
              mjpeg: { ffmpeg: { inputs: [{ path: '{{mjpegUrl}}' }] } }
            """);

        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        Task<Played> ClipAsync(string camera, Func<Played, bool> enough) => Eventually.FindAsync(async () =>
        {
            await Task.Delay(1000);
            using var response = await egret.Http.GetAsync(
                string.Create(CultureInfo.InvariantCulture, $"/api/{camera}/start/{now - 60}/end/{now + 120}/clip.mp4"));
            if (!response.IsSuccessStatusCode)
                return null;
            await File.WriteAllBytesAsync(folder.PathOf("clip.mp4"), await response.Content.ReadAsByteArrayAsync());
            return await Player.PlayAsync(folder.PathOf("clip.mp4")) is var played && enough(played) ? played : null;
        });

        var sizes = await ClipAsync("sizes", played => played.Frames.Count > 30);
        Assert.Equal([160, 320], sizes.Frames.Select(frame => frame.Width).Distinct().Order());
        var sound = await ClipAsync("g711", played => played.SoundSeconds.Count > 30);
        Assert.InRange(sound.SoundSeconds[^1] - sound.Frames[^1].Seconds, -3, 3);
        Assert.Equal(320, (await ClipAsync("mjpeg", played => played.Frames.Count > 10)).Frames[0].Width);
    }
}
