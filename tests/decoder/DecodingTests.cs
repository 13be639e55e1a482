using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Video;
using Egret.Vision;
using Google.Protobuf;
using static Egret.Decoder.Tests.SyntheticClip;

namespace Egret.Decoder.Tests;

public class DecodingTests
{
    [Theory]
    [InlineData($"{H264} -g 20", "", "libavcodec")]
    [InlineData("-c:v mjpeg -q:v 5 -pix_fmt yuvj422p", "", "libavcodec")]
    [InlineData($"{H264} -g 20 -pix_fmt yuv420p10le", "", "ffmpeg")]
    [InlineData("-c:v libx264 -preset veryfast -bf 2 -g 20 -pix_fmt yuv420p", "-hwaccel none", "ffmpeg")]
    [InlineData("-c:v libx265 -preset ultrafast -x265-params log-level=none", "-hwaccel none", "ffmpeg")]
    [InlineData("-c:v mjpeg -q:v 5 -pix_fmt yuvj422p", "-hwaccel none", "ffmpeg")]
    [InlineData($"{H264} -g 20", "-hwaccel nonesuch", "libavcodec")]
    public async Task Each_decoder_finds_the_figure_where_and_when_it_is(string encoding, string hwaccel, string decoder)
    {
        List<Observation> seen = [];
        var input = new InputConfig
        {
            Roles = [Role.Detect],
            HwaccelArgs = hwaccel.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        };
        using var pipeline = Pipeline(seen, new() { Ffmpeg = new() { Inputs = [input] } });

        await pipeline.FeedAsync(await MakeAsync(Visit(20, 2), 23, encoding));
        Assert.Equal(decoder, pipeline.DecoderName);
        await pipeline.FinishRunAsync(default);

        var first = seen.First(observation => observation.Sightings.Count > 0);
        Assert.InRange(first.Seconds(), 20, 20.2);
        Assert.True(Rect.From(first.Sightings[0].Box).Scale(320, 180).Iou(new(170, 40, 192, 90)) > 0.6);
    }

    [Fact]
    public async Task Damaged_packets_stop_nothing()
    {
        var random = new Random(7);
        var media = (await MakeAsync(Visit(8, 2), 11)).Select(item => item.Clone()).ToList();
        foreach (var packet in media.Select(item => item.Packet).Where(packet => packet?.TimeUs is > 1_000_000 and < 5_000_000))
        {
            var bytes = packet.Data.ToByteArray()[..random.Next(packet.Data.Length)];
            random.NextBytes(bytes.AsSpan(bytes.Length / 2));
            packet.Data = ByteString.CopyFrom(bytes);
        }

        Assert.Contains(await ObserveAsync(media), observation => observation.Seconds() > 8 && observation.Sightings.Count > 0);
    }

    [Fact]
    public async Task A_new_resolution_is_followed()
    {
        var seen = await ObserveAsync([.. await MakeAsync(Bars, 2), .. await MakeAsync($"{Visit(1, 1)},scale=640:360", 3)]);

        Assert.Equal([320, 640], seen.Select(observation => observation.Width).Distinct());
        Assert.Contains(seen, observation => observation.Sightings.Count > 0);
    }

    [Theory]
    [InlineData(1, "libavcodec")]
    [InlineData(2, "ffmpeg")]
    public async Task A_camera_that_crashed_twice_moves_to_a_child(int crashes, string decoder)
    {
        using var folder = new TempFolder();
        for (var crash = 0; crash < crashes; crash++)
        {
            // Entered and never left, as by a process that died there.
            using var doomed = new DecodeCrashTracker(folder.PathOf("ledger"));
            doomed.Enter();
        }

        using var crashTracker = new DecodeCrashTracker(folder.PathOf("ledger"));
        using var pipeline = Pipeline([], crashTracker: crashTracker);
        await pipeline.FeedAsync(await MakeAsync(Bars, 2));

        Assert.Equal(decoder, pipeline.DecoderName);
    }
}
