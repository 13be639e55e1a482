using System.Buffers.Binary;
using Egret.Contracts;

namespace Egret.Media.Mp4;

/// <summary>The <c>codecs</c> parameter of RFC 6381, by which a browser decides whether it can play a stream.</summary>
public static class CodecString
{
    /// <summary>For instance <c>avc1.64001F,mp4a.40.2</c>.</summary>
    public static string Of(StreamFormat format) =>
        format.Audio is { } audio ? $"{OfVideo(format)},{OfAudio(audio)}" : OfVideo(format);

    public static string OfVideo(StreamFormat format) => format.Codec switch
    {
        VideoCodec.H264 when format.CodecConfig.Length >= 4 => $"avc1.{Convert.ToHexString(format.CodecConfig.Span[1..4])}",
        VideoCodec.H265 when format.CodecConfig.Length >= 13 => OfH265(format.CodecConfig.Span),
        VideoCodec.Mjpeg => "mp4v.6C",
        _ => throw new ArgumentException($"The config of this {format.Codec} stream is incomplete.", nameof(format)),
    };

    public static string OfAudio(AudioFormat audio) => $"mp4a.40.{(audio.CodecConfig.IsEmpty ? 2 : audio.CodecConfig[0] >> 3)}";

    // ISO/IEC 14496-15, annex E.
    private static string OfH265(ReadOnlySpan<byte> config)
    {
        var space = ((string[])["", "A", "B", "C"])[config[1] >> 6];
        var tier = (config[1] & 0x20) == 0 ? 'L' : 'H';
        var compatible = BinaryPrimitives.ReadUInt32BigEndian(config[2..]);
        var reversed = 0u;
        for (var bit = 0; bit < 32; bit++)
            reversed |= ((compatible >> bit) & 1) << (31 - bit);
        var constraints = string.Concat(config[6..12].TrimEnd((byte)0).ToArray().Select(flags => $".{flags:X2}"));
        return $"hvc1.{space}{config[1] & 0x1F}.{reversed:X}.{tier}{config[12]}{constraints}";
    }
}
