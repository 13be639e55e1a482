using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

public sealed class Go2RtcTests
{
    [Theory]
    [InlineData("'rtsp://cam/1'", "rtsp://cam/1")]
    [InlineData("'rtsp://cam/1#backchannel=0'", "rtsp://cam/1")]
    [InlineData("'rtsp://u:p#w@cam/1#timeout=5'", "rtsp://u:p#w@cam/1")]
    [InlineData("'ffmpeg:http://cam/flv?a=1#video=copy#audio=opus'", "http://cam/flv?a=1")]
    [InlineData("'rtspx://nvr:7441/abc?enableSrtp'", "rtsps://nvr:7441/abc")]
    [InlineData("['ffmpeg:feed#audio=opus', 'rtsp://cam/1']", "rtsp://cam/1")]
    [InlineData("['rtsp://mic/1#media=audio', 'exec:x', 'rtsp://cam/1']", "rtsp://cam/1")]
    [InlineData("'ffmpeg:other#video=h264'", "rtsp://other/1")]
    [InlineData("'rtsp://localhost:8554/other?video'", "rtsp://other/1")]
    [InlineData("'ffmpeg:/media/a.mp4'", "/media/a.mp4")]
    [InlineData("'ffmpeg:device?video=0&video_size=1024x576#video=h264'", "/dev/video0?video_size=1024x576")]
    [InlineData("'v4l2:device?input_format=mjpeg&video=/dev/video2&framerate=10'", "/dev/video2?input_format=mjpeg&framerate=10")]
    public void Input_reads_the_streams_real_source(string sources, string expected) =>
        Assert.Equal(expected, Resolve(sources).Door().UrlFor(Role.Record));

    [Theory]
    [InlineData("'exec:ffmpeg -i x {{output}}'")]
    [InlineData("'tapo://secret@cam'")]
    [InlineData("'ffmpeg:device?video=3'")]
    [InlineData("'rtsp://127.0.0.1:8554/feed'")]
    [InlineData("[]")]
    public void Source_that_cannot_be_read_disables_that_camera_alone(string sources)
    {
        var result = Resolve(sources);

        Assert.Equal((false, true), (result.Door().Enabled, result.Good().Cameras["yard"].Enabled));
        Assert.StartsWith("The camera is disabled", Assert.Single(result.Warnings).Message);
        Assert.DoesNotContain("secret", result.Warnings.Single().Message);
    }

    [Theory]
    [InlineData("rtsp://192.0.2.1:8554/feed", "rtsp://cam/1", "rtsp://cam/1")]
    [InlineData("rtsp://bridge:8554/feed", "rtsp://bridge:8554/feed", "rtsp://bridge:8554/feed")]
    [InlineData("rtsp://bridge:8554/feed", "homekit://x", "rtsp://bridge:8554/feed")]
    [InlineData("rtsp://127.0.0.1:9554/feed", "rtsp://cam/1", "rtsp://127.0.0.1:9554/feed")]
    public void Another_host_is_taken_for_go2rtc_only_when_port_and_stream_fit(string input, string source, string expected) =>
        Assert.Equal(expected, Resolve($"'{source}'", input).Door().UrlFor(Role.Record));

    private static ConfigResult Resolve(string sources, string input = "rtsp://127.0.0.1:8554/feed") => Parse($"""
        go2rtc:
          streams:
            feed: {sources}
            other: rtsp://other/1
        cameras:
          door: {input}
          yard: rtsp://127.0.0.1:8554/other
        """);
}
