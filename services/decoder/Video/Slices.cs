using System.Buffers.Binary;
using System.Numerics;
using Egret.Contracts;
using Egret.Media.Video;

namespace Egret.Decoder.Video;

/// <summary>What the first bytes of a packet's slices say of its picture.</summary>
internal static class Slices
{
    /// <summary>Whether it is an IDR picture. After any other keyframe, frames may still refer to those before it.</summary>
    public static bool StartAfresh(VideoCodec codec, Packet keyframe)
    {
        foreach (var unit in new NalUnits(keyframe.Data.Span))
        {
            if (codec == VideoCodec.H264 ? TypeOf(codec, unit) == 5 : TypeOf(codec, unit) is 19 or 20)
                return true;
        }

        return false;
    }

    /// <summary>Whether the picture can be decoded alone.</summary>
    public static bool AreIntra(VideoCodec codec, Packet packet)
    {
        if (codec == VideoCodec.Mjpeg)
            return true;
        foreach (var unit in new NalUnits(packet.Data.Span))
        {
            if (IsSlice(codec, unit))
                return codec == VideoCodec.H264 ? TypeOf(codec, unit) == 5 || IsIntraSlice(unit) : TypeOf(codec, unit) >= 16;
        }

        return false;
    }

    /// <summary>The size without filler, which a constant bit rate adds to hide the differences.</summary>
    public static int BytesIn(VideoCodec codec, Packet packet)
    {
        if (codec == VideoCodec.Mjpeg)
            return packet.Data.Length;
        var bytes = 0;
        foreach (var unit in new NalUnits(packet.Data.Span))
            bytes += IsSlice(codec, unit) ? unit.Length : 0;
        return bytes;
    }

    private static int TypeOf(VideoCodec codec, ReadOnlySpan<byte> unit) =>
        codec == VideoCodec.H264 ? unit[0] & 0x1F : (unit[0] >> 1) & 0x3F;

    private static bool IsSlice(VideoCodec codec, ReadOnlySpan<byte> unit) =>
        codec == VideoCodec.H264 ? TypeOf(codec, unit) is >= 1 and <= 5 : TypeOf(codec, unit) < 32;

    // H.264 7.3.3: a picture's first slice opens with first_mb_in_slice, a single 1, and then slice_type, a Golomb code.
    private static bool IsIntraSlice(ReadOnlySpan<byte> unit)
    {
        if (unit.Length < 5 || unit[1] < 0x80)
            return false;
        var bits = BinaryPrimitives.ReadUInt32BigEndian(unit[1..]) << 1;
        var zeros = BitOperations.LeadingZeroCount(bits);
        return zeros <= 3 && (bits >> (31 - (2 * zeros))) - 1 is 2 or 7;
    }
}
