using Egret.Decoder.Sleep;
using Google.Protobuf;

namespace Egret.Decoder.Tests;

public class KeptPacketsTests
{
    [Theory]
    [InlineData(9, 0)]
    [InlineData(10, 10)]
    [InlineData(29, 20)]
    [InlineData(99, 30)]
    public void Packets_are_kept_from_the_keyframe_that_a_time_depends_on(long timeUs, long first)
    {
        var kept = Keep(count: 35, keyframeEvery: 10, bytes: 1);

        kept.KeepFrom(timeUs);

        Assert.Equal((first, 35, true), (kept.First, kept.End, kept.HasRoom));
    }

    [Theory]
    [InlineData(10, 90)]
    [InlineData(1000, 85)]
    public void What_is_kept_is_bounded_whatever_the_keyframe_interval(int keyframeEvery, long first) =>
        Assert.Equal(first, Keep(count: 100, keyframeEvery, bytes: KeptPackets.MaxBytes / 16).First);

    [Fact]
    public void A_camera_cannot_sleep_once_its_keyframe_is_gone() =>
        Assert.False(Keep(count: 18, keyframeEvery: 1000, bytes: KeptPackets.MaxBytes / 16).HasRoom);

    private static KeptPackets Keep(int count, int keyframeEvery, int bytes)
    {
        var (kept, data) = (new KeptPackets(), ByteString.CopyFrom(new byte[bytes]));
        for (var number = 0; number < count; number++)
            kept.Add(new() { TimeUs = number, Keyframe = number % keyframeEvery == 0, Data = data });
        return kept;
    }
}
