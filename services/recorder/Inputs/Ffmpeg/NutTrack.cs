using System.Text;
using Egret.Contracts;
using Egret.Recorder.Inputs.Video;

namespace Egret.Recorder.Inputs.Ffmpeg;

/// <summary>One stream of a NUT file, and the time of its latest frame, from which the next is counted.</summary>
internal sealed class NutTrack
{
    private string tag = "";
    private int shortPtsBits;

    public bool IsVideo { get; private init; }

    public (long, long) TimeBase { get; private init; }

    public int Reorder { get; private set; }

    public byte[] CodecConfig { get; private set; } = [];

    /// <summary>The picture as the source's container describes it, with the aspect of a <see cref="StreamFormat"/>.</summary>
    public (int Width, int Height, float Aspect) Shape { get; private set; }

    public long Pts { get; set; }

    public bool IsAac => tag is "\u00FF\0\0\0" or "MP4A";

    /// <summary>Unspecified for a codec that Egret does not store.</summary>
    public VideoCodec VideoCodec => tag switch
    {
        "H264" or "X264" or "AVC1" or "AVC3" => VideoCodec.H264,
        "HEVC" or "H265" or "HVC1" or "HEV1" => VideoCodec.H265,
        "MJPG" or "JPEG" => VideoCodec.Mjpeg,
        _ => VideoCodec.Unspecified,
    };

    public static NutTrack Read(NutFields fields, NutHeader header)
    {
        fields.Number();
        var track = new NutTrack
        {
            IsVideo = fields.Number() == 0,
            tag = Encoding.Latin1.GetString([.. fields.SizedBytes().Select(AsciiUpper)]),
            TimeBase = header.TimeBases[fields.Count()],
            shortPtsBits = fields.Count(),
        };
        fields.Number();
        track.Reorder = fields.Count();
        fields.Number();
        track.CodecConfig = fields.SizedBytes();
        if (track.IsVideo)
        {
            var (width, height) = ((int)fields.Number(), (int)fields.Number());
            track.Shape = (width, height, Shapes.AspectOf(width, height, PixelAspect.Of(fields.Number(), fields.Number())));
        }

        return track;
    }

    /// <summary>A small value is the low bits of the time nearest to the last; a large one is the time itself.</summary>
    public long Expand(long coded)
    {
        var mask = (1L << shortPtsBits) - 1;
        var earliest = Pts - (mask / 2);
        return coded > mask ? coded - mask - 1 : ((coded - earliest) & mask) + earliest;
    }

    private static byte AsciiUpper(byte letter) => char.IsAsciiLetterLower((char)letter) ? (byte)(letter - 32) : letter;
}
