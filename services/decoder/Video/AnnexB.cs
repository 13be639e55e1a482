using System.Buffers.Binary;
using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Media.Video;

namespace Egret.Decoder.Video;

/// <summary>
/// Writes packets with start codes, and parameter sets before each keyframe, so a decoder needs no other set-up.
/// </summary>
internal sealed class AnnexB(StreamFormat format)
{
    private readonly bool hasUnits = format.Codec != VideoCodec.Mjpeg;
    private readonly byte[] parameterSets = format.Codec == VideoCodec.Mjpeg ? [] : InBandConfig.Of(format);

    public string CodecName => format.Codec switch
    {
        VideoCodec.H264 => "h264",
        VideoCodec.H265 => "hevc",
        _ => "mjpeg",
    };

    /// <summary>Whether it is an IDR picture. After any other keyframe, frames may still refer to those before it.</summary>
    public static bool StartsAfresh(VideoCodec codec, Packet keyframe)
    {
        foreach (var unit in new NalUnits(keyframe.Data.Span))
        {
            if (codec == VideoCodec.H264 ? (unit[0] & 0x1F) == 5 : ((unit[0] >> 1) & 0x3F) is 19 or 20)
                return true;
        }

        return false;
    }

    public int SizeOf(Packet packet) => packet.Data.Length + (packet.Keyframe ? parameterSets.Length : 0);

    public void Write(Packet packet, Span<byte> target)
    {
        if (packet.Keyframe)
            parameterSets.CopyTo(target);
        packet.Data.Span.CopyTo(target[^packet.Data.Length..]);
        while (hasUnits && target.Length >= 4)
        {
            var length = BinaryPrimitives.ReadUInt32BigEndian(target);
            BinaryPrimitives.WriteUInt32BigEndian(target, 1);
            target = target[(int)Math.Min(4L + length, target.Length)..];
        }
    }
}
