using Egret.Contracts;

namespace Egret.Media.Mp4;

/// <summary>
/// A format's parameter sets as NAL units to put before a keyframe. ffmpeg reads only the first init segment of a playlist,
/// and Chromium only the first sample entry of a file, so this is how they learn of a new resolution.
/// </summary>
public static class InBandConfig
{
    public static byte[] Of(StreamFormat format)
    {
        var units = new BoxWriter();
        var config = format.CodecConfig.Span;
        if (format.Codec == VideoCodec.H264 && config.Length > 6)
        {
            config = Copy(config[6..], config[5] & 0x1F, units);
            if (!config.IsEmpty)
                Copy(config[1..], config[0], units);
        }
        else if (format.Codec == VideoCodec.H265 && config.Length > 23)
        {
            var arrays = config[22];
            for (config = config[23..]; arrays > 0 && config.Length >= 3; arrays--)
                config = Copy(config[3..], (config[1] << 8) | config[2], units);
        }

        return units.Written.ToArray();
    }

    private static ReadOnlySpan<byte> Copy(ReadOnlySpan<byte> list, int count, BoxWriter units)
    {
        for (; count > 0 && list.Length >= 2; count--)
        {
            var length = Math.Min((list[0] << 8) | list[1], list.Length - 2);
            units.U32(length).Bytes(list.Slice(2, length));
            list = list[(2 + length)..];
        }

        return list;
    }
}
