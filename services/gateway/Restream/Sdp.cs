using Egret.Contracts;
using Egret.Media.Video;

namespace Egret.Gateway.Restream;

/// <summary>Describes a stream to a client (RFC 8866).</summary>
internal static class Sdp
{
    public const int VideoClockRate = 90_000;
    public const byte AudioType = 97;

    public static byte VideoType(VideoCodec codec) => (byte)(codec == VideoCodec.Mjpeg ? 26 : 96);

    public static string Of(StreamFormat format)
    {
        string[] lines =
        [
            "v=0", "o=- 0 0 IN IP4 0.0.0.0", "s=Egret", "c=IN IP4 0.0.0.0", "t=0 0",
            $"m=video 0 RTP/AVP {VideoType(format.Codec)}", "a=control:trackID=0", .. Video(format), .. Audio(format.Audio), "",
        ];
        return string.Join("\r\n", lines);
    }

    private static string[] Video(StreamFormat format)
    {
        var sets = CodecConfig.ParameterSets(format.Codec, format.CodecConfig.Span);
        string Sets(int? h265Type = null) =>
            string.Join(
                ',', sets.Where(set => h265Type is null || set[0] >> 1 == h265Type).Select(set => Convert.ToBase64String(set)));
        return format.Codec switch
        {
            VideoCodec.H264 =>
            [
                "a=rtpmap:96 H264/90000",
                $"a=fmtp:96 packetization-mode=1;profile-level-id={Convert.ToHexString(format.CodecConfig.Span[1..4])};"
                    + $"sprop-parameter-sets={Sets()}",
            ],
            VideoCodec.H265 =>
                ["a=rtpmap:96 H265/90000", $"a=fmtp:96 sprop-vps={Sets(32)};sprop-sps={Sets(33)};sprop-pps={Sets(34)}"],
            _ => ["a=rtpmap:26 JPEG/90000"],
        };
    }

    private static string[] Audio(AudioFormat? audio) => audio is null ? [] :
    [
        $"m=audio 0 RTP/AVP {AudioType}",
        "a=control:trackID=1",
        $"a=rtpmap:{AudioType} MPEG4-GENERIC/{audio.SampleRate}/{audio.Channels}",
        $"a=fmtp:{AudioType} streamtype=5;profile-level-id=1;mode=AAC-hbr;sizelength=13;indexlength=3;indexdeltalength=3;"
            + $"config={Convert.ToHexString(audio.CodecConfig.Span)}",
    ];
}
