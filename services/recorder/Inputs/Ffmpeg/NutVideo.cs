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
            ? frame with { Reorder = Math.Max(frame.Reorder, track.Reorder) }
            : null;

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
