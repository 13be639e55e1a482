using Egret.Contracts;
using Egret.Media.Video;
using Google.Protobuf;

namespace Egret.Recorder.Inputs.Video;

/// <param name="Format">Null while the parameter sets are unknown. The same object until they change.</param>
/// <param name="Reorder">How many frames may be decoded before one that is shown earlier.</param>
/// <param name="Leading">Whether it says that it refers to pictures from before the last keyframe.</param>
internal readonly record struct VideoFrame(
    ByteString Data, bool Keyframe, StreamFormat? Format, int Reorder, bool Leading = false);

/// <summary>Learns from each coded frame of one stream what it is, without decoding it.</summary>
internal sealed class VideoFramer(VideoCodec codec)
{
    private const int LongestSide = 16384;
    private const int DeepestReorder = 16;

    // Enough for the B-pyramids that encoders make.
    private const int AssumedReorder = 2;

    private readonly ParameterSets sets = new(codec);
    private StreamFormat? jpegFormat;
    private bool hasBidirectionalFrames;

    public static bool IsPlausibleSize(int width, int height) =>
        width is > 0 and <= LongestSide && height is > 0 and <= LongestSide;

    /// <summary>Takes length-prefixed parameter sets that came apart from the stream.</summary>
    public void Prime(ReadOnlySpan<byte> parameterSets) => Survey(parameterSets);

    /// <summary>Copies a whole JPEG, or the length-prefixed NAL units of one frame. Null if they hold no picture.</summary>
    public VideoFrame? Read(ReadOnlySpan<byte> frame)
    {
        if (codec == VideoCodec.Mjpeg)
            return ReadJpeg(frame);
        var kinds = Survey(frame);
        if ((kinds & NalKind.AnySlice) == 0)
            return null;

        // Some cameras never send an IDR, and mark where to start with a recovery point or by repeating the SPS.
        var keyframe = (kinds & (NalKind.KeySlice | NalKind.RecoveryPoint)) != 0
            || (kinds & (NalKind.AnySlice | NalKind.Sps)) == (NalKind.IntraSlice | NalKind.Sps);
        hasBidirectionalFrames |= (kinds & NalKind.BidirectionalSlice) != 0;
        var reorder = sets.Sequence?.Reorder ?? (hasBidirectionalFrames ? AssumedReorder : 0);
        return new(Copy(frame), keyframe, sets.Format, Math.Min(reorder, DeepestReorder), kinds.HasFlag(NalKind.Leading));
    }

    private VideoFrame? ReadJpeg(ReadOnlySpan<byte> jpeg)
    {
        if (JpegSegments.SizeOf(jpeg) is not var (width, height) || !IsPlausibleSize(width, height))
            return null;
        var aspect = Shapes.AspectOf(width, height, PixelAspect.OfJpeg(jpeg));
        if (jpegFormat is null || (jpegFormat.Width, jpegFormat.Height, jpegFormat.Aspect) != (width, height, aspect))
            jpegFormat = new() { Codec = codec, Width = width, Height = height, Aspect = aspect };
        return new(Copy(jpeg), Keyframe: true, jpegFormat, Reorder: 0);
    }

    private NalKind Survey(ReadOnlySpan<byte> frame)
    {
        var kinds = NalKind.Other;
        foreach (var nal in new NalUnits(frame))
        {
            try
            {
                var kind = codec == VideoCodec.H264 ? H264Syntax.KindOf(nal) : H265Syntax.KindOf(nal);
                if (kind is NalKind.Vps or NalKind.Sps or NalKind.Pps)
                    sets.Add(kind, nal);
                kinds |= kind;
            }
            catch (InvalidDataException)
            {
                // One damaged unit says nothing about the rest of the frame.
            }
        }

        return kinds;
    }

    private static ByteString Copy(ReadOnlySpan<byte> frame)
    {
        var copy = GC.AllocateUninitializedArray<byte>(frame.Length);
        frame.CopyTo(copy);
        return UnsafeByteOperations.UnsafeWrap(copy);
    }
}
