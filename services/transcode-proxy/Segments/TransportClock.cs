using System.Buffers.Binary;

namespace Egret.TranscodeProxy.Segments;

/// <summary>
/// Moves every timestamp in ffmpeg's MPEG-TS by one amount. ffmpeg can only line a segment up by its earliest packet,
/// which is often sound, leading the picture by another amount in each segment.
/// </summary>
internal static class TransportClock
{
    private const int PacketBytes = 188;
    private const int PesHeadBytes = 9;
    private const int StampBytes = 5;
    private const long Mask33 = (1L << 33) - 1;

    /// <summary>Makes the first frame show at this time. Returns false, having changed nothing, if there is no frame.</summary>
    public static bool MoveFirstFrameTo(Span<byte> stream, long timeUs)
    {
        long? shift = null;
        for (var rest = stream; shift is null && rest.Length >= PacketBytes; rest = rest[PacketBytes..])
        {
            if (PesOf(rest[..PacketBytes]) is [_, _, _, >= 0xE0 and <= 0xEF, ..] video)
                shift = (timeUs * 9 / 100) - ReadStamp(video[PesHeadBytes..]);
        }

        for (var rest = stream; shift is not null && rest.Length >= PacketBytes; rest = rest[PacketBytes..])
            Shift(rest[..PacketBytes], shift.Value);
        return shift is not null;
    }

    // ISO/IEC 13818-1, 2.4.3.4 (the program clock) and 2.4.3.6 (the times to show and to decode).
    private static void Shift(Span<byte> packet, long ticks)
    {
        if (HasAdaptationField(packet) && packet[4] >= 7 && (packet[5] & 0x10) != 0)
        {
            // 33 bits of clock, and 31 of what follows it.
            var bits = BinaryPrimitives.ReadInt64BigEndian(packet[6..]);
            BinaryPrimitives.WriteInt64BigEndian(packet[6..], unchecked(bits + (ticks << 31)));
        }

        var pes = PesOf(packet);
        var stamps = pes.IsEmpty ? 0 : (pes[7] >> 6) - 1;
        for (var i = 0; i < stamps; i++)
        {
            var stamp = pes[(PesHeadBytes + (i * StampBytes))..];
            WriteStamp(stamp, (ReadStamp(stamp) + ticks) & Mask33);
        }
    }

    private static bool HasAdaptationField(Span<byte> packet) => (packet[3] & 0x20) != 0;

    /// <summary>The payload, if it starts a PES packet that has a time.</summary>
    private static Span<byte> PesOf(Span<byte> packet)
    {
        var payload = packet[Math.Min(HasAdaptationField(packet) ? 5 + packet[4] : 4, PacketBytes)..];
        var starts = (packet[1] & 0x40) != 0 && payload.Length >= PesHeadBytes + (2 * StampBytes);
        return starts && payload is [0, 0, 1, _, _, _, _, >= 0x80, ..] ? payload : [];
    }

    private static long ReadStamp(Span<byte> stamp) => ((stamp[0] & 0x0EL) << 29)
        | ((long)(BinaryPrimitives.ReadUInt16BigEndian(stamp[1..]) >> 1) << 15)
        | (long)(BinaryPrimitives.ReadUInt16BigEndian(stamp[3..]) >> 1);

    private static void WriteStamp(Span<byte> stamp, long ticks)
    {
        stamp[0] = (byte)((stamp[0] & 0xF1) | (int)((ticks >> 29) & 0x0E));
        BinaryPrimitives.WriteUInt16BigEndian(stamp[1..], (ushort)((ticks >> 14) | 1));
        BinaryPrimitives.WriteUInt16BigEndian(stamp[3..], (ushort)((ticks << 1) | 1));
    }
}
