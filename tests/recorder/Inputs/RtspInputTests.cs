using Egret.Contracts;
using static Egret.Recorder.Tests.Inputs.TestVideo;

namespace Egret.Recorder.Tests.Inputs;

[Slow]
public sealed class RtspInputTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData(H264, VideoCodec.H264)]
    [InlineData(H264WithBFrames, VideoCodec.H264)]
    [InlineData(H265, VideoCodec.H265)]
    [InlineData("-c:v mjpeg -huffman default -pix_fmt yuvj420p -force_duplicated_matrix 1 -s 320x176", VideoCodec.Mjpeg)]
    public async Task Pictures_arrive_untouched_and_evenly_timed(string encoder, VideoCodec codec)
    {
        var startUs = TimeProvider.System.NowUs();
        using var camera = await PublishedCamera.StartAsync(encoder);
        await using var recorder = new LiveRecorder(camera.Url);

        var run = await recorder.RunAsync(frames: 15);

        Assert.Equal(
            (codec, 320, codec == VideoCodec.Mjpeg ? 176 : 180), (run.Format.Codec, run.Format.Width, run.Format.Height));
        await AssertPlaysAsync(camera.File, run);
        var shown = run.Video.Select(packet => packet.TimeUs).Order().Take(10).ToList();
        Assert.All(shown.Zip(shown.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 95_000, 105_000));
        Assert.InRange(shown[0], startUs - 1_000_000, TimeProvider.System.NowUs());
        Assert.True((await recorder.StatusAsync()).Online);
        Assert.Contains("is online", Assert.Single(recorder.Log), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_change_of_resolution_starts_a_run_at_the_new_size()
    {
        var large = await MakeAsync(folder, "large.h264", $"{Pattern} -t 3 {H264}");
        var small = await MakeAsync(folder, "small.h264", $"{Pattern} -t 3 -s 160x120 {H264}");
        var both = await MakeAsync(folder, "both.ts", $"-r 10 -i concat:{large}|{small} -c copy");
        using var server = await RtspServer.StartAsync();
        await server.PublishFileAsync("cam", both);
        await using var recorder = new LiveRecorder(server.UrlOf("cam"));

        await recorder.RunAsync(frames: 11, skip: 1);

        var (before, after) = (recorder.Runs[0], recorder.Runs[1]);
        Assert.Equal([160, 320], new[] { before.Format.Width, after.Format.Width }.Order());
        await AssertPlaysAsync(after.Format.Width == 160 ? small : large, after);
        Assert.InRange(after.Video[0].TimeUs - before.Video[^1].TimeUs, 1, 300_000);
        Assert.Empty(recorder.Interruptions);
    }

    [Fact]
    public async Task Tls_with_a_self_signed_certificate_connects()
    {
        var (certificate, key) = SelfSigned.Write(folder);
        var port = Loopback.FreePort();
        using var camera = await PublishedCamera.StartAsync(
            settings: $"rtspEncryption: optional\nrtspsAddress: 127.0.0.1:{port}\n"
                + $"rtspServerCert: {certificate}\nrtspServerKey: {key}");
        await using var recorder = new LiveRecorder($"rtsps://127.0.0.1:{port}/cam");

        await AssertPlaysAsync(camera.File, await recorder.RunAsync(frames: 11));
    }

    [Theory]
    [InlineData("-c:v mpeg4 -g 10")]
    [InlineData(H264, "-rtsp_transport", "tcp")]
    public async Task Other_codecs_and_input_args_go_through_ffmpeg(string encoder, params string[] inputArgs)
    {
        using var camera = await PublishedCamera.StartAsync($"-f lavfi -i sine {encoder} -c:a pcm_alaw -ar 8000");
        await using var recorder = new LiveRecorder(camera.Url, inputArgs);

        var run = await recorder.FindAsync(() => recorder.Runs.Find(each => each.Video.Count >= 15 && each.Audio.Count > 0));

        Assert.Equal((VideoCodec.H264, 320, AudioCodec.Aac), (run.Format.Codec, run.Format.Width, run.Format.Audio?.Codec));
        Assert.Equal(run.Video.Count, (await PicturesAsync(run.Format, run.Video)).Length);
    }

    public void Dispose() => folder.Dispose();
}
