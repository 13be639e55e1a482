using Egret.Contracts;
using Egret.Media.Video;
using Egret.Recorder.Inputs.Video;

namespace Egret.Recorder.Inputs.Ffmpeg;

/// <summary>
/// Turns a track's frames into Egret's form. ffmpeg leaves them as the source had them: with lengths or start codes.
/// </summary>
internal sealed class NutVideo
{
    private readonly FrameBuffer buffer = new();
    private readonly NutTrack track;
    private readonly VideoFramer framer;
    private readonly int? lengthSize;
    private (StreamFormat? From, StreamFormat? To) shaped;

    public NutVideo(NutTrack track)
    {
        this.track = track;
        framer = new(track.VideoCodec);
        if (track.VideoCodec == VideoCodec.Mjpeg)
            return;
        var lengthField = track.VideoCodec == VideoCodec.H264 ? 4 : 21;
        if (track.CodecConfig is [1, ..] && track.CodecConfig.Length > lengthField)
        {
            lengthSize = (track.CodecConfig[lengthField] & 3) + 1;
            CodecConfig.ParameterSets(track.VideoCodec, track.CodecConfig).ForEach(set => buffer.AppendNal(set));
        }
        else
        {
            buffer.AppendAnnexB(track.CodecConfig);
        }

        framer.Prime(buffer.Written);
    }

    public VideoFrame? Read(ReadOnlySpan<byte> data) =>
        framer.Read(track.VideoCodec == VideoCodec.Mjpeg || lengthSize == 4 ? data : Reframe(data)) is { } frame
            ? frame with { Reorder = Math.Max(frame.Reorder, track.Reorder), Format = WithContainersShape(frame.Format) }
            : null;

    private StreamFormat? WithContainersShape(StreamFormat? format)
    {
        var (width, height, aspect) = track.Shape;
        if (aspect == 0 || format is not { Aspect: 0 } || (format.Width, format.Height) != (width, height))
            return format;
        if (!ReferenceEquals(shaped.From, format))
            shaped = (format, new(format) { Aspect = aspect });
        return shaped.To;
    }

    private ReadOnlySpan<byte> Reframe(ReadOnlySpan<byte> data)
    {
        buffer.Truncate(0);
        if (lengthSize is { } size)
        {
            foreach (var nal in new NalUnits(data, size))
                buffer.AppendNal(nal);
        }
        else
        {
            buffer.AppendAnnexB(data);
        }

        return buffer.Written;
    }
}
