using System.Buffers.Binary;
using Egret.Contracts;
using Egret.Media.Mp4;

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

    public int SizeOf(Packet packet, bool withParameterSets = false) =>
        packet.Data.Length + (packet.Keyframe || withParameterSets ? parameterSets.Length : 0);

    /// <param name="target">As long as <see cref="SizeOf"/> says.</param>
    public void Write(Packet packet, Span<byte> target)
    {
        if (target.Length > packet.Data.Length)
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
