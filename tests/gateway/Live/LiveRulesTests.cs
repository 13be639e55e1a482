using System.Threading.Channels;
using Egret.Contracts;
using Egret.Gateway.Live;
using Egret.Gateway.Live.Transcoding;
using Egret.Media.Mp4;

namespace Egret.Gateway.Tests.Live;

public sealed class LiveRulesTests
{
    [Theory]
    [InlineData(VideoCodec.H264, VideoCodec.H264, false, false, "main")]
    [InlineData(VideoCodec.H264, VideoCodec.H264, false, true, "sub")]
    [InlineData(VideoCodec.H265, VideoCodec.H264, true, false, "main")]
    [InlineData(VideoCodec.H265, VideoCodec.H264, false, false, "sub")]
    [InlineData(VideoCodec.H264, VideoCodec.Mjpeg, true, true, "main")]
    [InlineData(VideoCodec.H265, VideoCodec.H265, false, false, "main transcoded")]
    [InlineData(VideoCodec.H265, VideoCodec.H265, false, true, "sub transcoded")]
    [InlineData(null, VideoCodec.H264, false, false, "sub")]
    [InlineData(null, null, false, false, "")]
    public void Transcoding_is_the_last_resort(VideoCodec? main, VideoCodec? sub, bool h265, bool prefersSub, string expected)
    {
        static InputStatus Input(VideoCodec? codec, InputRole role) =>
            new() { Camera = "door", Roles = { role }, Online = codec is not null, Format = new() { Codec = codec ?? 0 } };

        var source = new LiveRequest("door", h265, prefersSub)
            .Choose([Input(sub, InputRole.Detect), Input(main, InputRole.Record)]);

        Assert.Equal(expected, source?.Stream + (source?.Transcoded is true ? " transcoded" : ""));
    }

    [Theory]
    [InlineData(null, "main")]
    [InlineData(25, "main")]
    [InlineData(10, "sub")]
    [InlineData(5, "main at 5")]
    public void A_cap_on_the_frame_rate_is_met_by_a_slower_input_if_there_is_one(int? cap, string expected)
    {
        static InputStatus Input(double fps, InputRole role) =>
            new() { Camera = "door", Roles = { role }, Online = true, Fps = fps, Format = new() { Codec = VideoCodec.H264 } };

        var source = new LiveRequest("door") { MaxFps = cap }
            .Choose([Input(10.2, InputRole.Detect), Input(25.1, InputRole.Record)])!;

        Assert.Equal(expected, source.Stream + (source.Transcoded ? $" at {source.MaxFps}" : ""));
    }

    [Fact]
    public void Fragments_leave_no_gap_however_unevenly_frames_come()
    {
        var format = new StreamFormat { Codec = VideoCodec.H264 };
        var fragmenter = new LiveFragmenter(format);
        List<Sample> samples = [];

        foreach (var timeUs in (long[])[1000, 1010, 5000, 5001, 9000])
        {
            fragmenter.Add(new() { TimeUs = timeUs, DecodeTimeUs = timeUs, Keyframe = timeUs == 1000 });
            if (fragmenter.Take() is { } fragment)
                FragmentReader.Read(fragment, 0, format, fragmenter.OriginUs!.Value, samples);
        }

        Assert.Equal(
            [(1000, 10), (1010, 3990), (5000, 1), (5001, 3999)], samples.Select(sample => (sample.DecodeUs, sample.DurationUs)));
    }

    [Fact]
    public async Task A_stuck_viewer_of_a_transcode_is_cut_off_and_joins_again_at_a_keyframe()
    {
        var viewers = new KeyframeReplay();
        ChannelReader<MediaBatch> Join() => viewers.Join(new(SharedTranscodes.QueueLength)).Reader;
        void Publish(MediaItem item) => viewers.Publish(new() { Items = { item } });
        var (stuck, quick) = (Join(), Join());
        Publish(new() { Format = new() });
        await quick.ReadAsync();

        for (var i = 0; i < 2003; i++)
        {
            Publish(new() { Packet = new() { TimeUs = i, Keyframe = i % 10 == 0 } });
            Assert.Equal(i, (await quick.ReadAsync()).Items[0].Packet.TimeUs);
        }

        Assert.Equal(SharedTranscodes.QueueLength, await stuck.ReadAllAsync().CountAsync());
        Assert.Equal([null, 2000, 2001, 2002], (await Join().ReadAsync()).Items.Select(item => item.Packet?.TimeUs));
    }
}
