using Egret.Contracts;

namespace Egret.Decoder.Video;

/// <summary>
/// Decodes a packet without those before it. A keyframe gives its picture. Any other frame is built on the flat grey that
/// libavcodec puts in place of a missing reference, so it shows what was redrawn, and in H.264 its vectors are true.
/// </summary>
internal sealed class LoneDecoder(StreamFormat format, CrashLedger? ledger) : IDisposable
{
    private static readonly (string, string)[] Options =
    [
        ("flags", "+output_corrupt+low_delay"), ("flags2", "+showall+export_mvs"), ("ec", "0"),
    ];

    private LibavDecoder? decoder;

    /// <param name="before">A packet to decode first, whose frame is not wanted.</param>
    /// <returns>Null if libavcodec can make nothing of it. The caller disposes the frame.</returns>
    public Frame? Decode(Packet packet, bool smooth, Packet? before = null)
    {
        try
        {
            var isNew = decoder is null;
            decoder ??= new(format, ledger, Options);
            decoder.Reset();
            decoder.Allow(new(SkipSmoothing: !smooth, SkipUnreferenced: false));
            if (before is not null)
            {
                decoder.Send(before, withParameterSets: isNew);
                decoder.Receive()?.Dispose();
            }

            decoder.Send(packet, withParameterSets: isNew);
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
    }

    /// <summary>Frees the decoder's frames, 10 MB at 1080p. The next packet opens another.</summary>
    public void Dispose()
    {
        decoder?.Dispose();
        decoder = null;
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
