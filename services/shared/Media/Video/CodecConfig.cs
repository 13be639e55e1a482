using System.Buffers.Binary;
using Egret.Contracts;

namespace Egret.Media.Video;

/// <summary>Reads the body of an avcC or hvcC box (ISO/IEC 14496-15).</summary>
public static class CodecConfig
{
    /// <summary>The parameter sets, in the order stored. A truncated box gives those that are whole.</summary>
    public static List<byte[]> ParameterSets(VideoCodec codec, ReadOnlySpan<byte> box)
    {
        List<byte[]> sets = [];
        if (codec == VideoCodec.H264 && box.Length > 6)
        {
            var rest = Take(box[6..], box[5] & 0x1F, sets);
            if (!rest.IsEmpty)
                Take(rest[1..], rest[0], sets);
        }
        else if (codec == VideoCodec.H265 && box.Length > 23)
        {
            var rest = box[23..];
            for (var array = 0; array < box[22] && rest.Length > 3; array++)
                rest = Take(rest[3..], BinaryPrimitives.ReadUInt16BigEndian(rest[1..]), sets);
        }

        return sets;
    }

    private static ReadOnlySpan<byte> Take(ReadOnlySpan<byte> rest, int count, List<byte[]> sets)
    {
        for (; count > 0 && rest.Length > 2; count--)
        {
            var length = BinaryPrimitives.ReadUInt16BigEndian(rest);
            if (length == 0 || length > rest.Length - 2)
                return [];
            sets.Add(rest.Slice(2, length).ToArray());
            rest = rest[(2 + length)..];
        }

        return rest;
    }
}
