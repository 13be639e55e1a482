using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Testing.Archive;
using Google.Protobuf;

namespace Egret.Recorder.Tests.Storage;

public sealed class FragmentedMp4Tests : StorageTest
{
    [Theory]
    [InlineData(1, 0x08)]
    [InlineData(2, 0x10)]
    public async Task Silence_decodes(int channels, byte channelConfig)
    {
        var clip = await TestClip.MakeAsync();
        var audio = new AudioFormat
        {
            SampleRate = 16_000,
            Channels = channels,
            CodecConfig = ByteString.CopyFrom(0x14, channelConfig),
        };
        var format = new StreamFormat(clip.Format) { Audio = audio };
        var packets = Frames(clip.Play(0, 2))
            .Concat(Silence.Between(audio, 0, 0, 900_000)).Concat(Silence.Between(audio, 0, 900_000, 2_000_000)).ToList();

        var played = await PlayAsync(
            [.. FragmentedMp4.Init(format), .. FragmentedMp4.Fragment(format, packets, 1, 0, 2_000_000)]);

        Assert.Equal(Enumerable.Range(0, 32), played.SoundSeconds.Select(seconds => (int)Math.Round(seconds / 0.064)));
    }

    [Theory]
    [InlineData(VideoCodec.H264, "0164001F", "avc1.64001F")]
    [InlineData(VideoCodec.H265, "010160000000B000000000005D", "hvc1.1.6.L93.B0")]
    [InlineData(VideoCodec.H265, "01222000000090000000000099", "hvc1.2.4.H153.90")]
    public void The_codec_string_names_profile_and_level(VideoCodec codec, string config, string expected) =>
        Assert.Equal(
            expected, CodecString.Of(new() { Codec = codec, CodecConfig = ByteString.CopyFrom(Convert.FromHexString(config)) }));
}
