using Egret.Contracts;
using Egret.Media.Video;

namespace Egret.Recorder.Tests.Inputs;

/// <summary>Makes small videos with ffmpeg, and has ffmpeg judge the packets that Egret gives back.</summary>
internal static class TestVideo
{
    public const string Pattern = "-f lavfi -i testsrc2=s=320x180:r=10";
    public const string H264 = "-c:v libx264 -preset ultrafast -g 10";
    public const string H264WithBFrames = "-c:v libx264 -preset veryfast -g 10 -bf 3 -x264-params b-adapt=0";
    public const string H265 = "-c:v libx265 -preset ultrafast -x265-params keyint=10:log-level=none";

    public static async Task<string> MakeAsync(TempFolder folder, string name, string arguments)
    {
        await ChildProcess.RunAsync(
            Prerequisite.Program("ffmpeg"), ["-v", "error", .. arguments.Split(' '), folder.PathOf(name)]);
        return folder.PathOf(name);
    }

    /// <summary>A hash of each decoded picture of a file, in the order shown.</summary>
    public static async Task<string[]> PicturesAsync(string file)
    {
        var listing = await ChildProcess.RunAsync(
            Prerequisite.Program("ffmpeg"), "-v", "error", "-i", file, "-an", "-vsync", "passthrough", "-f", "framemd5", "-");
        return [.. listing.Split('\n').Where(line => line.StartsWith('0')).Select(line => line.Split(' ')[^1])];
    }

    /// <summary>The same for one run, decoded from nothing but its format and packets.</summary>
    public static async Task<string[]> PicturesAsync(StreamFormat format, IEnumerable<Packet> packets)
    {
        using var folder = new TempFolder();
        var path = folder.PathOf($"run.{format.Codec.ToString().ToLowerInvariant()}");
        using (var file = File.Create(path))
        {
            foreach (var set in CodecConfig.ParameterSets(format.Codec, format.CodecConfig.Span))
                file.Write([0, 0, 0, 1, .. set]);
            foreach (var packet in packets)
                Write(file, format.Codec, packet.Data.Span);
        }

        return await PicturesAsync(path);
    }

    /// <summary>Up to its last keyframe, the run decodes to just the pictures of a stretch of the looped file.</summary>
    public static async Task AssertPlaysAsync(string file, Run run)
    {
        var whole = run.Video[..run.Video.FindLastIndex(packet => packet.Keyframe)];
        var (original, pictures) = (await PicturesAsync(file), await PicturesAsync(run.Format, whole));
        AssertDecodeOrder(run.Video);
        Assert.NotEmpty(whole);
        var start = Array.IndexOf(original, pictures[0]);
        Assert.Equal(whole.Select((_, index) => original[(start + index + original.Length) % original.Length]), pictures);
    }

    public static void AssertDecodeOrder(IReadOnlyList<Packet> video)
    {
        Assert.True(video[0].Keyframe);
        Assert.All(video, packet => Assert.True(packet.DecodeTimeUs <= packet.TimeUs));
        Assert.All(video.Zip(video.Skip(1)), pair => Assert.True(pair.First.DecodeTimeUs < pair.Second.DecodeTimeUs));
    }

    private static void Write(FileStream file, VideoCodec codec, ReadOnlySpan<byte> frame)
    {
        if (codec == VideoCodec.Mjpeg)
        {
            file.Write(frame);
            return;
        }

        foreach (var nal in new NalUnits(frame))
            file.Write([0, 0, 0, 1, .. nal]);
    }
}
