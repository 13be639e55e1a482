using Egret.Contracts;
using Egret.Recorder.Inputs.Rtsp;
using Egret.Recorder.Inputs.Video;

namespace Egret.Recorder.Inputs.Rtp;

internal abstract class VideoDepacketizer(SdpTrack track, VideoCodec codec, Connection connection) : Depacketizer(track)
{
    protected FrameBuffer Frame { get; } = new();

    protected VideoFramer Framer { get; } = new(codec);

    /// <summary>Null for a track that this process cannot read.</summary>
    public static VideoDepacketizer? For(SdpTrack track, Connection connection) => track.Encoding switch
    {
        "H264" when track.NumericOption("packetization-mode") < 2 => new NalDepacketizer(track, VideoCodec.H264, connection),
        "H265" or "HEVC" when track.NumericOption("sprop-max-don-diff") == 0 =>
            new NalDepacketizer(track, VideoCodec.H265, connection),
        "JPEG" => new JpegDepacketizer(track, connection),
        _ => null,
    };

    /// <summary>Hands on the frame, if it holds a picture.</summary>
    protected bool Deliver(long stampUs, long arrivalUs)
    {
        if (Framer.Read(Frame.Written) is not { } frame)
            return false;
        connection.AddVideo(frame, stampUs, arrivalUs);
        Frame.Truncate(0);
        return true;
    }

    protected void NoteLoss()
    {
        if (connection.IsOnline)
            connection.Log.Notice("Packets were lost, which mars the picture. Check the network, or lower the bit rate.");
    }
}
