using Egret.Config;
using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Recorder.Inputs.Video;
using Egret.Recorder.Live;
using Microsoft.Extensions.Time.Testing;
using static Egret.Recorder.Tests.Inputs.TestVideo;

namespace Egret.Recorder.Tests.Inputs;

public sealed class ShapeTests : IDisposable
{
    private const string Cif = "-f lavfi -i testsrc2=s=352x288:r=10 -t 2";
    private const float Wide = 16f / 9;

    private readonly TempFolder folder = new();

    // A bare stream has no container that could answer in its place.
    [Theory]
    [InlineData("a.h264", $"-vf setdar=16/9 {H264}", Wide)]
    [InlineData("a.h264", $"-vf setsar=7/5 {H264WithBFrames}", 352f / 288 * 7 / 5)]
    [InlineData("a.h264", H264, 0)]
    [InlineData("a.h264", $"-vf setsar=9 {H264}", 0)]
    [InlineData("a.hevc", $"-vf setdar=16/9 {H265}", Wide)]
    [InlineData("a.hevc", $"-vf setsar=7/5 {H265}:scaling-list=default:temporal-layers=1", 352f / 288 * 7 / 5)]
    [InlineData("a.hevc", H265, 0)]
    [InlineData("a.mjpeg", "-vf setdar=16/9 -c:v mjpeg", Wide)]
    [InlineData("a.mjpeg", "-c:v mjpeg", 0)]
    public async Task A_stream_states_its_own_shape(string name, string encoder, float aspect)
    {
        var file = await MakeAsync(folder, name, $"{Cif} {encoder}");
        var codec = name switch { "a.h264" => VideoCodec.H264, "a.hevc" => VideoCodec.H265, _ => VideoCodec.Mjpeg };
        var bytes = new FrameBuffer();
        bytes.AppendAnnexB(await File.ReadAllBytesAsync(file));

        var frame = new VideoFramer(codec)
            .Read(codec == VideoCodec.Mjpeg ? await File.ReadAllBytesAsync(file) : bytes.Written);

        Assert.Equal(aspect, frame!.Value.Format!.Aspect, 0.001);
    }

    [Theory]
    [InlineData("a.mp4", "-c copy")]
    [InlineData("a.mkv", "-c copy")]
    [InlineData("a.avi", "-c:v mpeg4")]
    public async Task A_file_may_state_it_in_the_container_alone(string name, string encoder)
    {
        var square = await MakeAsync(folder, "square.mp4", $"{Cif} {H264}");
        var file = await MakeAsync(folder, name, $"-i {square} {encoder} -aspect 16:9");

        var items = await VideoFile.ReadAsync(file).ToListAsync();

        var format = Assert.Single(items, item => item.Format is not null).Format;
        Assert.Equal((352, 288), (format.Width, format.Height));
        Assert.Equal(Wide, format.Aspect, 0.001);
    }

    [Fact]
    public async Task An_mp4_of_it_tells_players_the_shape()
    {
        var items = await VideoFile.ReadAsync(await MakeAsync(folder, "square.mp4", $"{Cif} {H264}")).ToListAsync();
        var format = new StreamFormat(items[0].Format) { Aspect = Wide };
        var packets = items.Skip(1).Select(item => item.Packet).ToList();
        byte[] film = [.. FragmentedMp4.Init(format), .. FragmentedMp4.Fragment(format, packets, 1, 0, 2_000_000)];
        await File.WriteAllBytesAsync(folder.PathOf("out.mp4"), film);

        var shape = await ChildProcess.RunAsync(
            Prerequisite.Program("ffprobe"),
            ["-v", "error", "-show_entries", "stream=display_aspect_ratio", "-of", "csv=p=0", folder.PathOf("out.mp4")]);

        Assert.Equal("16:9", shape.Trim());
    }

    [Theory]
    [InlineData(704, 576, 0, 1920, 1080, Wide)]
    [InlineData(640, 360, 0, 2560, 1920, 4f / 3)]
    [InlineData(576, 704, 0, 1080, 1920, 1 / Wide)]
    [InlineData(704, 576, 1.5f, 1920, 1080, 1.5f)]
    [InlineData(640, 360, 0, 2688, 1520, 0)]
    [InlineData(704, 576, 0, 960, 1080, 0)]
    [InlineData(640, 480, 0, 5120, 1440, 0)]
    public void A_sub_stream_that_states_none_has_the_main_streams(
        int width, int height, float stated, int mainWidth, int mainHeight, float aspect) => Assert.Equal(
        aspect,
        SubStreamShape.AspectOf(
            new() { Width = width, Height = height, Aspect = stated }, new() { Width = mainWidth, Height = mainHeight }),
        0.001);

    [Theory]
    [InlineData(1, "1024: 6")]
    [InlineData(3, "704: 3, 1024: 3")]
    public void The_main_stream_is_waited_for_briefly_and_later_starts_a_new_run_at_a_keyframe(int lateSeconds, string runs)
    {
        var main = new InputBroadcaster();
        var sub = new InputBroadcaster { Main = main };
        var reader = new Subscription(new(), 1 << 20, wantsNewest: false, new FakeTimeProvider());
        static MediaItem Frame(bool key, int second) =>
            new() { Packet = new() { Keyframe = key, TimeUs = Microseconds.FromSeconds(second) } };
        sub.Attach(reader);

        sub.Publish([new() { Format = new() { Width = 704, Height = 576 } }, Frame(true, 0), Frame(false, lateSeconds)], default);
        main.Publish([new() { Format = new() { Width = 1920, Height = 1080 } }], default);
        sub.Publish([Frame(false, 4), Frame(true, 5), Frame(false, 6), Frame(true, 7)], default);

        var told = Run.Split(reader.Take()!.Items).Select(run => $"{run.Format.ShownWidth()}: {run.Video.Count}");
        Assert.Equal(runs, string.Join(", ", told));
    }

    [Fact, Slow]
    public async Task The_recorder_pairs_a_cameras_streams()
    {
        var main = await MakeAsync(folder, "main.mp4", $"{Pattern} -t 2 {H264}");
        var sub = await MakeAsync(folder, "sub.mp4", $"{Cif} {H264}");
        await using var recorder = new LiveRecorder(LiveRecorder.ConfigOf(new CameraConfig
        {
            Name = "cam",
            Ffmpeg = new()
            {
                Inputs = [new() { Path = new(main), Roles = [Role.Record] }, new() { Path = new(sub), Roles = [Role.Detect] }],
            },
        }));

        await Eventually.TrueAsync(async () => (await recorder.Client.GetStatusAsync(new())).Inputs
            .Any(input => input.Format is { Width: 352 } format && format.ShownWidth() == 512));

        Assert.Equal(0, (await recorder.RunAsync(1)).Format.Aspect);
    }

    public void Dispose() => folder.Dispose();
}
