using Egret.Recorder.Footage;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Tests.Storage;

public sealed class OverlapTests
{
    /// <summary>A file is its recorder's letter, its run, and its seconds.</summary>
    [Theory]
    [InlineData("a1:0-60 a1:60-70 b2:65-120", "a1:0-60 a1:60-65 b2:65-120")]
    [InlineData("a1:0-60 a1:60-70 b2:55-120", "a1:0-55 b2:55-120")]
    [InlineData("a1:0-60 a1:60-120 b2:30-60 b2:60-90", "a1:0-60 a1:60-120")]
    [InlineData("a1:0-30 b2:25-70 a3:65-90", "a1:0-25 b2:25-65 a3:65-90")]
    [InlineData("a1:0-30 b2:40-70", "a1:0-30 b2:40-70")]
    [InlineData("a1:-20-30 b2:-10-70", "b2:-10-70")]
    [InlineData("a1:0-30 a1:90-120 b2:20-100", "a1:0-20 b2:20-90 a1:90-120")]
    [InlineData("a1:0-60 a2:10-40 b3:100-120", "a1:0-60 a2:10-40 b3:100-120")]
    public void Two_recorders_footage_of_one_time_plays_once(string stored, string played)
    {
        var files = stored.Split(' ').Select(text =>
        {
            var dash = text.LastIndexOf('-');
            long Time(string seconds) => long.Parse(seconds, System.Globalization.CultureInfo.InvariantCulture) * Us.Second;
            return new Recording(
                new("door", Time(text[3..dash]), text[1]),
                Time(text[(dash + 1)..]),
                0,
                new() { Recorder = text[0] });
        });

        var kept = Overlaps.Remove([.. files], 0, 1000 * Us.Second);

        Assert.Equal(
            played,
            string.Join(' ', kept.Select(file =>
                $"{(char)file.Totals.Recorder}{(char)file.Key.Run}:{file.StartUs / Us.Second}-{file.EndUs / Us.Second}")));
    }

    [Theory]
    [InlineData(300_000)]
    [InlineData(-1_400_000)]
    public void The_seam_is_at_the_same_keyframe_though_the_clocks_differ(long skewUs)
    {
        Recording earlier = new(new("door", 0, 1), 20 * Us.Second, 0, new() { Recorder = 1 });
        Recording later = new(new("door", (10 * Us.Second) + skewUs, 2), 30 * Us.Second, 0, new() { Recorder = 2 });
        static Media.Mp4.Sample Keyframe(int second) => new(0, 1000 + second, second * Us.Second, 0, 0, true, false);

        var kept = Overlaps.Remove([earlier, later], 0, 30 * Us.Second, file =>
            file == later ? [Keyframe(10)] : [Keyframe(8), Keyframe(10), Keyframe(12)]);

        Assert.Equal([earlier with { EndUs = 10 * Us.Second, Trimmed = true }, later], kept);
    }

    [Fact]
    public void What_is_covered_is_taken_out_and_a_seam_is_no_gap()
    {
        static Interval Seconds(double from, double to) => new((long)(from * Us.Second), (long)(to * Us.Second));
        var covered = Interval.Union([Seconds(20.1, 30), Seconds(0.2, 20), Seconds(40, 59.9)]);

        Assert.Equal([Seconds(30, 40)], Seconds(0, 60).Without(covered));
        Assert.Equal([Seconds(70, 70.1)], Seconds(70, 70.1).Without(covered));
    }
}
