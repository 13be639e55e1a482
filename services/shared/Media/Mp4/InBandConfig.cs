using Egret.Contracts;
using Egret.Media.Video;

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
        foreach (var set in CodecConfig.ParameterSets(format.Codec, format.CodecConfig.Span))
            units.U32(set.Length).Bytes(set);
        return units.Written.ToArray();
    }
}
