using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Video;
using Egret.Vision;
using static Egret.Decoder.Tests.SyntheticClip;

namespace Egret.Decoder.Tests;

public class HardwareTests
{
    [Theory]
    [InlineData(
        "-hwaccel vaapi", "h264", "-hwaccel_flags allow_profile_mismatch -c:v h264 -hwaccel vaapi -hwaccel_output_format vaapi")]
    [InlineData("-hwaccel cuda", "hevc", "-c:v hevc -hwaccel cuda -hwaccel_output_format cuda")]
    [InlineData("-hwaccel qsv", "hevc", "-c:v hevc -hwaccel qsv -c:v hevc_qsv -hwaccel_output_format qsv")]
    [InlineData("-c:v:1 h264_v4l2m2m", "hevc", "-c:v hevc -c:v hevc_v4l2m2m")]
    public void Arguments_are_fitted_to_the_stream(string written, string codec, string expected)
    {
        var (decoding, download) = HardwareArguments.For(written.Split(' '), codec);

        Assert.Equal(
            (expected, written.StartsWith("-hwaccel", StringComparison.Ordinal)), (string.Join(' ', decoding), download != ""));
    }

    // An ffmpeg with no such decoder, or no such device, stands in for hardware that fails.
    [Theory]
    [InlineData("-c:v h264_nonesuch")]
    [InlineData("-hwaccel vaapi -hwaccel_device /dev/dri/nonesuch")]
    [InlineData("-hwaccel cuda -hwaccel_device 63")]
    public Task The_cpu_takes_over_from_hardware_that_fails(string arguments) =>
        AssertFindsAsync(new() { HwaccelArgs = arguments.Split(' ') }, $"{H264} -g 20", "libavcodec");

    [Theory]
    [InlineData("-c:v libx264 -preset veryfast -bf 2 -g 20 -pix_fmt yuv420p", "avdec_h264 max-threads=1", "gstreamer")]
    [InlineData("-c:v libx265 -preset ultrafast -x265-params log-level=none", "avdec_h265 max-threads=1", "gstreamer")]
    [InlineData("-c:v mjpeg -q:v 5 -pix_fmt yuvj422p", "jpegdec", "gstreamer")]
    [InlineData($"{H264} -g 20", "nonesuch", "libavcodec")]
    public Task A_gstreamer_decoder_finds_the_figure_or_gives_way(string encoding, string element, string decoder)
    {
        Prerequisite.Program("gst-launch-1.0");
        return AssertFindsAsync(new() { Gstreamer = new() { DecoderPipeline = [element] } }, encoding, decoder);
    }

    [Fact]
    public void Jetsons_decoder_is_used_for_gstreamer_inputs_where_it_is_installed()
    {
        var input = new InputConfig { Gstreamer = new() };

        Assert.StartsWith("nvv4l2decoder", GstreamerDecoder.ElementsFor(input, element => element == "nvv4l2decoder")[0]);
        Assert.Empty(GstreamerDecoder.ElementsFor(input, _ => false));
        Assert.Empty(GstreamerDecoder.ElementsFor(new(), _ => true));
    }

    private static async Task AssertFindsAsync(InputConfig input, string encoding, string decoder)
    {
        List<Observation> seen = [];
        using var pipeline = Pipeline(seen, new() { Ffmpeg = new() { Inputs = [input with { Roles = [Role.Detect] }] } });

        await pipeline.FeedAsync(await MakeAsync(Visit(20, 2), 23, encoding));
        Assert.Equal(decoder, pipeline.DecoderName);
        await pipeline.FinishRunAsync(default);

        var first = seen.First(observation => observation.Sightings.Count > 0);
        Assert.InRange(first.Seconds(), 20, 20.2);
        Assert.True(Rect.From(first.Sightings[0].Box).Scale(320, 180).Iou(new(170, 40, 192, 90)) > 0.6);
    }
}
