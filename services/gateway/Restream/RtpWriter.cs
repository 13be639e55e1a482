using System.Buffers;
using System.Buffers.Binary;
using Egret.Contracts;

namespace Egret.Gateway.Restream;

/// <summary>Writes one track's RTP and RTCP packets (RFC 3550), interleaved for TCP.</summary>
internal sealed class RtpWriter(byte channel, byte payloadType, int clockRate)
{
    /// <summary>Fits an Ethernet frame, for clients that pass packets on over UDP.</summary>
    public const int LargestPayload = 1400;

    private const long SecondsFrom1900To1970 = 2_208_988_800;

    private readonly int source = Random.Shared.Next();
    private uint packets;
    private uint octets;
    private uint timestamp;

    /// <summary>Sets the time of the packets that follow.</summary>
    public void MoveTo(long sinceStartUs) =>
        timestamp = (uint)(((Int128)sinceStartUs * clockRate + 500_000) / Microseconds.PerSecond);

    public void Write(IBufferWriter<byte> output, ReadOnlySpan<byte> header, ReadOnlySpan<byte> data, bool marker)
    {
        var size = header.Length + data.Length;
        var packet = Begin(output, channel, 12 + size);
        packet[1] = (byte)(payloadType | (marker ? 0x80 : 0));
        BinaryPrimitives.WriteUInt16BigEndian(packet[2..], (ushort)packets++);
        BinaryPrimitives.WriteUInt32BigEndian(packet[4..], timestamp);
        BinaryPrimitives.WriteInt32BigEndian(packet[8..], source);
        header.CopyTo(packet[12..]);
        data.CopyTo(packet[(12 + header.Length)..]);
        output.Advance(16 + size);
        octets += (uint)size;
    }

    /// <summary>Ties the current timestamp to the wall clock, which is how clients keep sound and picture in step.</summary>
    public void WriteSenderReport(IBufferWriter<byte> output, long wallUs)
    {
        var (seconds, fraction) = Math.DivRem(wallUs, Microseconds.PerSecond);
        var packet = Begin(output, channel + 1, 28);
        (packet[1], packet[2], packet[3]) = (200, 0, 6);
        var (ntpSeconds, ntpFraction) = (seconds + SecondsFrom1900To1970, (fraction << 32) / Microseconds.PerSecond);
        ReadOnlySpan<uint> words = [(uint)source, (uint)ntpSeconds, (uint)ntpFraction, timestamp, packets, octets];
        for (var word = 0; word < words.Length; word++)
            BinaryPrimitives.WriteUInt32BigEndian(packet[(4 + (4 * word))..], words[word]);
        output.Advance(32);
    }

    private static Span<byte> Begin(IBufferWriter<byte> output, int channel, int length)
    {
        var frame = output.GetSpan(4 + length);
        (frame[0], frame[1], frame[2], frame[3], frame[4]) = ((byte)'$', (byte)channel, (byte)(length >> 8), (byte)length, 0x80);
        return frame[4..];
    }
}
