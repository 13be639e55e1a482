using System.Buffers.Binary;
using Egret.Contracts;
using Egret.Recorder.Inputs.Rtsp;

namespace Egret.Recorder.Inputs.Rtp;

/// <param name="StampUs">Its timestamp since the track's first, with wrap-arounds undone.</param>
/// <param name="AfterLoss">Packets before it are missing.</param>
internal readonly record struct RtpHeader(long StampUs, long ArrivalUs, bool Marker, bool AfterLoss);

/// <summary>Reads the RTP packets (RFC 3550) of one track. One that is malformed counts as lost.</summary>
internal abstract class Depacketizer(SdpTrack track)
{
    private const int FixedHeader = 12;

    private ushort? sequence;
    private uint timestamp;
    private long ticks;
    private bool typeIsRight;

    public SdpTrack Track => track;

    public void Receive(ReadOnlySpan<byte> packet, long arrivalUs)
    {
        if (PayloadOf(packet) is not { IsEmpty: false } payload)
            return;

        // Some cameras mix in packets of their own, and others announce a type that they never send.
        var announced = (packet[1] & 0x7F) == track.PayloadType;
        if ((typeIsRight && !announced) || packet[1] is >= 200 and <= 204)
            return;
        typeIsRight = announced;

        var (number, stamp) =
            (BinaryPrimitives.ReadUInt16BigEndian(packet[2..]), BinaryPrimitives.ReadUInt32BigEndian(packet[4..]));
        if (number == sequence && stamp == timestamp)
            return;
        var afterLoss = sequence is { } last && number != (ushort)(last + 1);
        ticks += sequence is null ? 0 : (int)(stamp - timestamp);
        (sequence, timestamp) = (number, stamp);
        var (seconds, fraction) = Math.DivRem(ticks, track.ClockRate);
        var stampUs = (seconds * Microseconds.PerSecond) + (fraction * Microseconds.PerSecond / track.ClockRate);
        Add(new(stampUs, arrivalUs, Marker: packet[1] >= 0x80, afterLoss), payload);
    }

    /// <param name="payload">Never empty.</param>
    protected abstract void Add(RtpHeader header, ReadOnlySpan<byte> payload);

    private static ReadOnlySpan<byte> PayloadOf(ReadOnlySpan<byte> packet)
    {
        if (packet.Length <= FixedHeader)
            return [];
        var start = FixedHeader + (4 * (packet[0] & 15));
        if ((packet[0] & 0x10) != 0)
            start += 4 + (start + 4 <= packet.Length ? 4 * BinaryPrimitives.ReadUInt16BigEndian(packet[(start + 2)..]) : 0);
        var end = packet.Length - ((packet[0] & 0x20) != 0 ? packet[^1] : 0);
        return start < end ? packet[start..end] : [];
    }
}
