using Egret.Contracts;
using static Egret.Recorder.Tests.Inputs.LiveRecorder;
using static Egret.Recorder.Tests.Inputs.TestVideo;

namespace Egret.Recorder.Tests.Inputs;

[Slow]
public sealed class OutageTests
{
    [Fact]
    public async Task A_stall_shows_as_offline_and_mends_by_itself()
    {
        using var camera = await PublishedCamera.StartAsync();
        await using var recorder = new LiveRecorder(camera.Url);
        await recorder.RunAsync(frames: 5);

        camera.Server.Process.Send(Signal.Stop);
        var gap = await recorder.InterruptionAsync();
        var status = await recorder.StatusAsync();
        camera.Server.Process.Send(Signal.Cont);

        Assert.Equal((GapCause.StreamStalled, recorder.Runs[0].Video[^1].TimeUs), (gap.Cause, gap.TimeUs));
        Assert.Equal((false, 0, gap.Reason), (status.Online, status.Fps, status.Error));
        Assert.True((await recorder.RunAsync(frames: 1, skip: 1)).Video[0].TimeUs > gap.TimeUs);
        Assert.True((await recorder.StatusAsync()).Online);
    }

    [Fact]
    public async Task Keyframes_far_apart_are_not_taken_for_a_stall()
    {
        using var camera = await PublishedCamera.StartAsync("-c:v libx264 -preset ultrafast -g 120");
        await using var recorder = new LiveRecorder(camera.Url);

        await recorder.FindAsync(() => recorder.Runs.Find(run => run.Video[0].Keyframe));

        Assert.Empty(recorder.Interruptions);
    }

    [Fact]
    public async Task A_camera_that_is_off_says_why_once_harms_no_other_and_joins_later()
    {
        using var camera = await PublishedCamera.StartAsync();
        using var relay = new RtspRelay(camera.Server);
        var late = relay.Url.Replace("/cam", "/late", StringComparison.Ordinal);
        await using var recorder = new LiveRecorder(ConfigOf(Camera("late", late), Camera("cam", camera.Url)));

        await recorder.RunAsync(frames: 1);
        await Eventually.TrueAsync(
            () => relay.Requests.Count(request => request.StartsWith("DESCRIBE", StringComparison.Ordinal)) >= 4);
        Assert.Contains("no stream at this path", (await recorder.StatusAsync("late")).Error, StringComparison.Ordinal);
        Assert.Single(recorder.Log, line => line.StartsWith("late:", StringComparison.Ordinal));

        await camera.Server.PublishFileAsync("late", camera.File);
        await Eventually.TrueAsync(async () => (await recorder.StatusAsync("late")).Online);
        await AssertPlaysAsync(camera.File, Assert.Single(recorder.Runs));
    }

    [Theory]
    [InlineData("rtsp://admin:hunter2@127.0.0.1:{closed}/cam", GapCause.CameraUnreachable, "connection was refused")]
    [InlineData("http://admin:hunter2@127.0.0.1:{closed}/cam", GapCause.CameraUnreachable, "connection was refused")]
    [InlineData(
        "rtmp://127.0.0.1:{closed}/bcs?user=admin&password=a@hunter2", GapCause.CameraUnreachable, "connection was refused")]
    [InlineData("nonsense://admin:hunter2@127.0.0.1:{closed}/cam", GapCause.StreamUnusable, "Protocol not found")]
    [InlineData("rtsp://admin:hunter2@127.0.0.1:99999/cam", GapCause.StreamUnusable, "URL cannot be read")]
    [InlineData("rtsp://admin:hunter2@127.0.0.1:{web}/cam", GapCause.StreamUnusable, "not RTSP")]
    [InlineData("http://admin:hunter2@127.0.0.1:{web}/", GapCause.StreamUnusable, "web page")]
    [InlineData("{text}", GapCause.StreamUnusable, "not a video file")]
    [InlineData("{text}.mp4", GapCause.StreamUnusable, "not a file")]
    public async Task A_wrong_input_gets_one_line_with_its_cause(string path, GapCause cause, string words)
    {
        using var folder = new TempFolder();
        using var web = TcpServer.Answering(_ => "HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<html></html>");
        await using var recorder = new LiveRecorder(path
            .Replace("{closed}", $"{Loopback.FreePort()}", StringComparison.Ordinal)
            .Replace("{web}", $"{web.Port}", StringComparison.Ordinal)
            .Replace("{text}", folder.Write("notes", "Not a film."), StringComparison.Ordinal));

        var gap = await recorder.InterruptionAsync();

        var line = Assert.Single(recorder.Log);
        Assert.Contains(words, line, StringComparison.Ordinal);
        Assert.Equal(cause, gap.Cause);
        Assert.DoesNotMatch("hunter|\n", line + gap.Reason);
    }
}
