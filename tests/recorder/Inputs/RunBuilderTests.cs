using Egret.Contracts;
using Egret.Recorder.Inputs.Timing;
using Egret.Recorder.Inputs.Video;
using Google.Protobuf;

namespace Egret.Recorder.Tests.Inputs;

/// <summary>A camera at 10 frames a second, with a keyframe each second, on clocks that the test makes up.</summary>
public sealed class RunBuilderTests
{
    private const long Start = 1_700_000_000_000_000;
    private const long Frame = 100_000;
    private static readonly StreamFormat Format = new() { Codec = VideoCodec.H264, Width = 320, Height = 180 };

    private readonly List<string> notices = [];

    [Theory]
    [InlineData(1.0, 60_000)]
    [InlineData(1.0005, 120_000)]
    [InlineData(0.99, 600_000)]
    public void A_drifting_clock_is_nudged_smoothly_through_network_jitter(double speed, long errorUs)
    {
        var random = new Random(1);

        var video =
            Assert.Single(Play(36_000, n => (long)(n * Frame * speed), n => Start + (n * Frame) + random.Next(90_000))).Video;

        Assert.InRange(video[^1].TimeUs - (Start + (35_999 * Frame)), -errorUs, errorUs);
        Assert.All(video.Zip(video.Skip(1)), pair => Assert.InRange(pair.Second.TimeUs - pair.First.TimeUs, 98_000, 102_000));
        Assert.Empty(notices);
    }

    [Fact]
    public void A_burst_of_old_frames_at_the_start_is_dated_back() =>
        Assert.Equal(Start, Play(50, n => n * Frame, n => Start + (Math.Max(n, 20) * Frame))[0].Video[0].TimeUs);

    [Fact]
    public void A_hiccup_of_the_network_changes_no_time() => Assert.Equal(
        Enumerable.Range(0, 400).Select(n => Start + (n * Frame)),
        Assert.Single(Play(400, n => n * Frame, n => Start + ((n is > 90 and < 160 ? 160 : n) * Frame))).Video.Select(
            packet => packet.TimeUs));

    [Theory]
    [InlineData(-3600)]
    [InlineData(5 * 365 * 86400)]
    public void When_the_wall_clock_is_set_a_new_run_follows_it(long seconds)
    {
        long Wall(int n) => Start + (n * Frame) + (n >= 55 ? seconds * Microseconds.PerSecond : 0);

        var runs = Play(300, n => n * Frame, Wall);

        Assert.Equal((2, 300, Wall(299)), (runs.Count, runs.Sum(run => run.Video.Count), runs[1].Video[^1].TimeUs));
        Assert.Single(notices);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    public void Timestamps_that_do_not_keep_time_give_way_to_arrival(double speed)
    {
        var runs = Play(1200, n => (long)(n * Frame * speed), n => Start + (n * Frame));

        Assert.Equal((1200, Start + (1199 * Frame)), (runs.Sum(run => run.Video.Count), runs[^1].Video[^1].TimeUs));
        Assert.Equal(780, runs[^1].Video.Count);
    }

    [Fact]
    public void A_new_connection_never_overlaps_the_last() =>
        Assert.True(
            Play(20, n => n * Frame, n => Start + (n * Frame), earlierUs: Start + 700_000)[0].Video[0].TimeUs > Start + 700_000);

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Whatever_the_stamps_no_frame_is_lost_and_decode_times_rise(int reorder)
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            long stamp = 0;
            long Next(int n) => stamp += n < 10 ? Frame : random.Next(20) switch
            {
                0 => random.NextInt64(-1L << 35, 1L << 35),
                < 5 => random.Next(-300_000, 300_000),
                _ => Frame,
            };

            var runs = Play(500, Next, n => Start + (n * Frame), reorder: reorder);

            Assert.Equal(500, runs.Sum(run => run.Video.Count));
            runs.ForEach(run => TestVideo.AssertDecodeOrder(run.Video));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Pictures_that_lead_the_first_keyframe_are_left_out_however_late_they_come(bool stampsAreSmoothed)
    {
        var builder = new RunBuilder(0, notices.Add);
        int[] shownAs = [3, 1, 2, 4, 7, 5, 6, 8];

        foreach (var (n, shown) in shownAs.Index())
        {
            var leading = stampsAreSmoothed && n % 4 is 1 or 2;
            builder.AddVideo(
                new(ByteString.CopyFrom((byte)shown), n % 4 == 0, Format, 2, leading),
                (stampsAreSmoothed ? n : shown) * Frame,
                Start + (n * 5 * Frame));
        }

        Assert.Equal([3, 4, 7, 5, 6, 8], Assert.Single(Run.Split(builder.Ready)).Video.Select(packet => (int)packet.Data[0]));
    }

    private List<Run> Play(int frames, Func<int, long> stampUs, Func<int, long> arrivalUs, long earlierUs = 0, int reorder = 0)
    {
        var builder = new RunBuilder(earlierUs, notices.Add);
        for (var n = 0; n < frames; n++)
            builder.AddVideo(new VideoFrame(ByteString.Empty, n % 10 == 0, Format, reorder), stampUs(n), arrivalUs(n));
        return Run.Split(builder.Ready);
    }
}
