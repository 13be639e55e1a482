using Egret.Config;
using Egret.Contracts;
using Egret.Recorder.Inputs.Gstreamer;
using static Egret.Recorder.Tests.Inputs.TestVideo;

namespace Egret.Recorder.Tests.Inputs;

/// <summary>One RTSP server with a stream of each kind, for readers who know the password.</summary>
public sealed class GstreamerCameras : IAsyncLifetime
{
    public const string Password = "Xq@Zw#!Vk";
    public const string Escaped = "Xq%40Zw%23%21Vk";

    public TempFolder Folder { get; } = new();

    public RtspServer Server { get; private set; } = null!;

    public int RtmpPort { get; } = Loopback.FreePort();

    public string UrlOf(string name, string password = Password) =>
        Server.UrlOf($"live/{name}").Replace("://", $"://admin:{password}@");

    public async ValueTask InitializeAsync()
    {
        Prerequisite.Program("gst-launch-1.0");
        Server = await RtspServer.StartAsync($$"""
            rtmpAddress: 127.0.0.1:{{RtmpPort}}
            authInternalUsers:
              - { user: any, permissions: [{ action: publish }] }
              - { user: admin, pass: "{{Password}}", permissions: [{ action: read }] }
            """);
        (string Name, string Encoder)[] streams =
            [("aac", $"{H264} -c:a aac"), ("alaw", $"{H265} -c:a pcm_alaw -ar 8000"), ("silent", $"{H264WithBFrames} -an")];
        await Task.WhenAll(streams.Select(each =>
            MakeAsync(Folder, $"{each.Name}.mkv", $"{Pattern} -f lavfi -i sine {each.Encoder} -t 10")));
        foreach (var (name, _) in streams)
            await Server.PublishFileAsync($"live/{name}", Folder.PathOf($"{name}.mkv"));
    }

    public ValueTask DisposeAsync()
    {
        Server?.Dispose();
        Folder.Dispose();
        return ValueTask.CompletedTask;
    }
}

[Slow]
public sealed class GstreamerInputTests(GstreamerCameras cameras) : IClassFixture<GstreamerCameras>
{
    // The cases wait on cameras that play in real time, so they run together.
    [Fact]
    public Task Streams_are_read_untouched_with_their_formats_stated_discovered_or_corrected() => Task.WhenAll(
        AssertReadsAsync("aac", "", VideoCodec.H264, sound: true),
        AssertReadsAsync("alaw", "", VideoCodec.H265, sound: true),
        AssertReadsAsync("aac", "video_format: h264, audio_format: audio/x-alaw", VideoCodec.H264, sound: true),
        AssertReadsAsync("silent", "", VideoCodec.H264, sound: false),
        AssertReadsAsync("aac", "video_format: Video/X-H264, audio_format: none", VideoCodec.H264, sound: false),
        AssertReadsAsync(
            "alaw",
            "video_format: h265, audio_format: none, audio_pipeline: [rtppcmadepay, alawdec, audioconvert, queue, voaacenc]",
            VideoCodec.H265,
            sound: true),
        AssertReadsAsync(
            "aac",
            "video_format: h264, audio_format: audio/mpeg, " +
                "input_options: [latency=0, do-timestamp=true, '! rtpjitterbuffer do-lost=true']",
            VideoCodec.H264,
            sound: true));

    [Fact]
    public async Task A_raw_pipeline_gives_what_it_would_record_and_writes_no_file_of_its_own()
    {
        var url = cameras.UrlOf("aac", GstreamerCameras.Escaped);
        await AssertReadsAsync("aac", $"""
            raw_pipeline: [
              'rtspsrc location="{url}" name=rtp_stream protocols=tcp latency=0 do-timestamp=true', rtph264depay,
              tee name=depayed_stream, queue, nvv4l2decoder enable-max-performance=true, 'video/x-raw(memory:NVMM),format=NV12',
              nvvidconv, 'video/x-raw,width=(int)1920,height=(int)1080,format=(string)I420', fdsink depayed_stream.,
              queue, h264parse,
              'splitmuxsink name=mux muxer=mp4mux location={cameras.Folder.Root}/chunk-%05d.mp4 rtp_stream.',
              queue, rtpmp4gdepay, aacparse, mux.audio_0]
            """.ReplaceLineEndings(" "), VideoCodec.H264, sound: true);

        Assert.Empty(Directory.GetFiles(cameras.Folder.Root, "chunk*"));
    }

    [Fact]
    public Task Frames_other_sources_and_a_record_pipeline_become_video_like_any_other() => Task.WhenAll(
        AssertGivesAsync(
            "raw_pipeline: [videotestsrc, 'video/x-raw,width=160,height=120,format=I420,framerate=10/1', fdsink]",
            VideoCodec.H264,
            160),
        AssertGivesAsync($"path: 'filesrc location=\"{cameras.Folder.PathOf("aac.mkv")}\"'", VideoCodec.H264, 320),
        AssertGivesAsync(
            $"path: 'rtmp://127.0.0.1:{cameras.RtmpPort}/live/aac?user=admin&pass={GstreamerCameras.Escaped}'",
            VideoCodec.H264,
            320),
        AssertGivesAsync($"path: '{cameras.Folder.PathOf("alaw.mkv")}', video_format: h265", VideoCodec.H265, 320),
        AssertGivesAsync(
            $"path: '{cameras.UrlOf("aac")}', video_format: h264, audio_format: none, " +
                "record_pipeline: [h264parse, avdec_h264 max-threads=1, videocrop left=140, jpegenc]",
            VideoCodec.Mjpeg,
            180));

    [Fact]
    public Task A_fault_is_named_with_no_secret() => Task.WhenAll(
        AssertFailsAsync($"path: '{cameras.UrlOf("aac", "Xq@Zw")}'", GapCause.PasswordRefused, "refused the login"),
        AssertFailsAsync($"path: '{cameras.UrlOf("attic")}'", GapCause.CameraUnreachable, "no stream at this path"),
        AssertFailsAsync(
            $"path: 'rtsp://admin:Xq@127.0.0.1:{Loopback.FreePort()}/a'", GapCause.CameraUnreachable, "cannot connect"),
        AssertFailsAsync(
            $"path: '{cameras.UrlOf("aac")}', video_format: h265, audio_format: none", GapCause.StreamUnusable, "video_format"),
        AssertFailsAsync($"path: 'rtmp://127.0.0.1:{cameras.RtmpPort}/aac'", GapCause.StreamUnusable, "rtmp://host/app/stream"),
        AssertFailsAsync("raw_pipeline: [nonesuch user-pw=XqZwVk, fdsink]", GapCause.StreamUnusable, "no element \"nonesuch\""));

    [Fact]
    public void Nothing_in_a_url_becomes_an_element()
    {
        var pipeline = new InputPipeline(new("rtsp://a:b\" ! x@cam/c\" ! filesink location=\\\"d"), new(), 0);

        var words = pipeline.Build(new("h264", null), records: true, withAudio: false, _ => true);

        Assert.Equal("location=\"rtsp://a:b%22%20%21%20x@cam/c%22%20!%20filesink%20location=%5C%22d\"", words[1]);
        Assert.DoesNotContain("filesink", words);
    }

    private static LiveRecorder Start(string input)
    {
        var result = ConfigFile.Parse($"cameras:\n  cam:\n    gstreamer:\n      inputs: [{{{input}}}]");
        return new(result.Config ?? throw new InvalidOperationException(string.Join('\n', result.Problems)));
    }

    private static async Task AssertGivesAsync(string input, VideoCodec codec, int width)
    {
        await using var recorder = Start(input);

        var run = await recorder.RunAsync(frames: 25);

        Assert.Equal((codec, width), (run.Format.Codec, run.Format.Width));
        Assert.True(run.Video[^1].DecodeTimeUs < TimeProvider.System.NowUs() + 1_000_000, "It plays faster than real time.");
        AssertDecodeOrder(run.Video);
    }

    private static async Task AssertFailsAsync(string input, GapCause cause, string reason)
    {
        await using var recorder = Start(input);

        var interruption = await recorder.InterruptionAsync();

        Assert.Contains(reason, interruption.Reason);
        Assert.Equal(cause, interruption.Cause);
        Assert.DoesNotMatch("Xq|Zw|Vk", string.Join('\n', recorder.Log));
    }

    private async Task AssertReadsAsync(string stream, string keys, VideoCodec codec, bool sound)
    {
        await using var recorder = Start($"path: '{cameras.UrlOf(stream)}', {keys}");

        var run = await recorder.FindAsync(
            () => recorder.Runs.Find(each => each.Video.Count >= 25 && each.Audio.Count > 0 == sound));

        Assert.Equal((codec, sound), (run.Format.Codec, run.Format.Audio is not null));
        await AssertPlaysAsync(cameras.Folder.PathOf($"{stream}.mkv"), run);
    }
}
