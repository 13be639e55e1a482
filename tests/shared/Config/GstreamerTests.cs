using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

public sealed class GstreamerTests
{
    [Fact]
    public void An_input_takes_the_keys_of_its_camera_and_then_of_the_file()
    {
        var door = WithCamera(
            $$"""
            gstreamer: {video_format: video/x-h265, audio_pipeline: [rtppcmadepay],
                inputs: [{path: '{{Url}}', audio_format: None}, {path: 'srtsrc uri="srt://192.0.2.4:7001"', video_format: h264}]}
            """,
            "gstreamer: {video_format: jpeg, input_options: latency=50}\nffmpeg: {input_args: preset-rtsp-udp}").Door();

        Assert.Equal((Url, "srtsrc uri=\"srt://192.0.2.4:7001\""), (door.UrlFor(Role.Record), door.UrlFor(Role.Detect)));
        Assert.Equal(
            [("video/x-h265", "none", 0, "latency=50", 0), ("h264", null, 1, "latency=50", 0)],
            door.Ffmpeg.Inputs.Select(input => (
                input.Gstreamer!.VideoFormat, input.Gstreamer.AudioFormat, input.Gstreamer.AudioPipeline.Count,
                input.Gstreamer.InputOptions.Single().Reveal(), input.InputArgs.Count)));
    }

    [Theory]
    [InlineData("video_format: 'h264 ! filesink'", "video_format: Expected a format")]
    [InlineData("audio_format: audio/x-wma", "set audio_pipeline")]
    [InlineData("video_fromat: h264", "Did you mean 'video_format'?")]
    [InlineData("raw_pipeline: [videotestsrc, autovideosink]", "Nothing reaches Egret")]
    [InlineData("input_options: ['user-id=\"me']", "quotation mark")]
    [InlineData("record_pipeline: [{a: b}]", "Expected text")]
    public void A_fault_names_its_key(string keys, string expected) =>
        Assert.Contains(expected, WithCamera($"gstreamer: {{inputs: [{{path: '{Url}', {keys}}}]}}").OnlyError());

    [Theory]
    [InlineData("raw_pipeline: ['rtspsrc location=\"rtsp://me:hunter2@cam/1\"', fdsink]")]
    [InlineData($"path: '{Url}', input_options: [user-pw=hunter2]")]
    [InlineData("path: 'srtsrc passphrase=hunter2'")]
    public void Secrets_in_a_pipeline_are_masked(string input) =>
        Assert.DoesNotContain("hunter2", ConfigJson.Write(WithCamera($"gstreamer: {{inputs: [{{{input}}}]}}").Good()));
}
