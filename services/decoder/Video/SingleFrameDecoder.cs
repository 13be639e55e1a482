using Egret.Contracts;

namespace Egret.Decoder.Video;

/// <summary>
/// Decodes a packet without those before it. A keyframe gives its picture. Any other frame is built on the flat grey that
/// libavcodec puts in place of a missing reference, so it shows what was redrawn, and in H.264 its vectors are true.
/// </summary>
internal sealed class SingleFrameDecoder(StreamFormat format, DecodeCrashTracker? crashTracker, SingleFrameDecoderPool pool)
    : IDisposable
{
    private readonly AnnexB stream = new(format);
    private bool joined;

    /// <param name="before">A packet to decode first, whose frame is not wanted.</param>
    /// <returns>Null if libavcodec can make nothing of it. The caller disposes the frame.</returns>
    public Frame? Decode(Packet packet, bool smooth, Packet? before = null)
    {
        if (!joined)
            pool.Join(format);
        joined = true;
        var decoder = pool.Rent(format);
        try
        {
            decoder.StartOver(stream, crashTracker);
            decoder.Allow(new(SkipSmoothing: !smooth, SkipUnreferenced: false));
            if (before is not null)
            {
                decoder.Send(before, withParameterSets: true);
                decoder.Receive()?.Dispose();
            }

            decoder.Send(packet, withParameterSets: before is null);
            if (FrameOf(decoder, packet) is { } frame)
                return frame;
            // A stream that reorders frames holds this one back.
            decoder.SendEnd();
            return FrameOf(decoder, packet);
        }
        catch (NotSupportedException)
        {
            return null;
        }
        finally
        {
            pool.Return(format, decoder);
        }
    }

    /// <summary>Lets the pool free what this camera needed, until its next packet.</summary>
    public void Dispose()
    {
        if (joined)
            pool.Leave(format);
        joined = false;
    }

    private static Frame? FrameOf(LibavDecoder decoder, Packet packet)
    {
        while (decoder.Receive() is { } frame)
        {
            if (frame.TimeUs == packet.TimeUs)
                return frame;
            frame.Dispose();
        }

        return null;
    }
}
