using Egret.Contracts;
using Egret.Platform;
using static Egret.Recorder.Tests.Inputs.TestVideo;

namespace Egret.Recorder.Tests.Inputs;

public sealed class VideoFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("a.mp4", H264WithBFrames, VideoCodec.H264, true)]
    [InlineData("a.ts", H264WithBFrames, VideoCodec.H264, true)]
    [InlineData("a \"b\": c.mkv", H265, VideoCodec.H265, true)]
    [InlineData("a.avi", "-c:v mjpeg", VideoCodec.Mjpeg, true)]
    [InlineData("a.h264", H264, VideoCodec.H264, true)]
    [InlineData("a.avi", H264WithBFrames, VideoCodec.H264, false)]
    [InlineData("a.avi", "-c:v msmpeg4", VideoCodec.H264, false)]
    public async Task Every_frame_comes_once_with_its_time(string name, string encoder, VideoCodec codec, bool untouched)
    {
        var file = await MakeAsync(folder, name, $"{Pattern} -t 4.5 {encoder}");

        var info = await VideoFile.ProbeAsync(file);
        var items = await VideoFile.ReadAsync(file).ToListAsync();

        var format = items[0].Format;
        var packets = items.Skip(1).Select(item => item.Packet).ToList();
        Assert.Equal((codec, 320, 180), (format.Codec, format.Width, format.Height));
        Assert.Equal((320, 180, 10.0), (info.Width, info.Height, info.FrameRate));
        Assert.Equal(Enumerable.Range(0, 45), packets.Select(packet => (int)Math.Round(packet.TimeUs / 1e5)).Order());
        AssertDecodeOrder(packets);
        Assert.All(packets.Chunk(20).Take(2), twoSeconds => Assert.Contains(twoSeconds, packet => packet.Keyframe));
        var pictures = await PicturesAsync(format, packets);
        Assert.Equal(45, pictures.Length);
        if (untouched)
            Assert.Equal(await PicturesAsync(file), pictures);
    }

    [Fact]
    public async Task A_reader_may_leave_early()
    {
        var file = await MakeAsync(folder, "long.mp4", $"{Pattern} -t 20 {H264}");

        Assert.Equal(TimeSpan.FromSeconds(20), (await VideoFile.ProbeAsync(file)).Duration);
        Assert.Equal(3, await VideoFile.ReadAsync(file).Take(3).CountAsync());
    }

    [Fact]
    public async Task What_is_not_video_is_refused_by_name()
    {
        string[] files =
        [
            folder.Write("notes.txt", string.Concat(Enumerable.Repeat("Not a film.\n", 500))),
            folder.Write("empty.mp4", ""),
            await MakeAsync(folder, "tone.wav", "-f lavfi -i sine -t 1"),
            folder.PathOf("missing.mp4"),
        ];

        foreach (var file in files)
        {
            var error = await Assert.ThrowsAsync<UserErrorException>(async () => await VideoFile.ReadAsync(file).ToListAsync());
            Assert.StartsWith($"{file} is not a", error.Message, StringComparison.Ordinal);
        }
    }

    public void Dispose() => folder.Dispose();
}
