using Egret.Contracts;
using Google.Protobuf;

namespace Egret.Recorder.Inputs.Audio;

/// <summary>The AudioSpecificConfig of ISO/IEC 14496-3.</summary>
internal static class AacConfig
{
    public const int SamplesPerFrame = 1024;
    private const int LowComplexity = 2;
    private static readonly int[] Rates =
        [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];

    /// <summary>Null unless it is a kind of AAC that browsers play.</summary>
    public static AudioFormat? Read(ReadOnlySpan<byte> config)
    {
        if (config.Length is < 2 or > 64)
            return null;
        var bits = new BitReader(config);
        var (type, rate, channels) = (bits.Bits(5), bits.Bits(4), bits.Bits(4));
        return type is not (LowComplexity or 5 or 29) || rate >= Rates.Length || channels is 0 or > 6 ? null : new()
        {
            Codec = AudioCodec.Aac,
            SampleRate = Rates[rate],
            Channels = channels,
            CodecConfig = ByteString.CopyFrom(config),
        };
    }

    public static AudioFormat? For(int sampleRate, int channels) =>
        Array.IndexOf(Rates, sampleRate) is >= 0 and var rate
            ? Read(Pack((LowComplexity << 11) | (rate << 7) | (channels << 3)))
            : null;

    /// <summary>From the StreamMuxConfig of a LATM stream with one programme and one layer.</summary>
    public static AudioFormat? ReadLatm(ReadOnlySpan<byte> config)
    {
        var bits = new BitReader(config);
        return config.Length >= 4 && bits.Bits(15) == 0x2000 ? Read(Pack(bits.Bits(16))) : null;
    }

    private static byte[] Pack(int bits) => [(byte)(bits >> 8), (byte)bits];
}
