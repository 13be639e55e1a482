using System.Buffers.Binary;

namespace Egret.Recorder.Inputs.Audio;

/// <summary>Wraps Opus packets in Ogg pages (RFC 7845), since ffmpeg cannot read them bare from a pipe.</summary>
internal sealed class OggOpus
{
    private const int LargestPacket = (255 * 255) - 1;

    private int pages;

    public byte[] Wrap(ReadOnlySpan<byte> packet, long endUs) =>
    [
        .. pages > 0 ? [] : Page([.. "OpusHead"u8, 1, 2, 0, 0, 0x80, 0xBB, 0, 0, 0, 0, 0], 0),
        .. pages > 1 ? [] : Page([.. "OpusTags"u8, 0, 0, 0, 0, 0, 0, 0, 0], 0),
        .. Page(packet[..Math.Min(packet.Length, LargestPacket)], endUs * 48 / 1000),
    ];

    private byte[] Page(ReadOnlySpan<byte> packet, long samples)
    {
        var (full, rest) = Math.DivRem(packet.Length, 255);
        byte[] lengths = [(byte)(full + 1), .. Enumerable.Repeat((byte)255, full), (byte)rest];
        byte[] page = [.. "OggS"u8, 0, (byte)(pages == 0 ? 2 : 0), .. new byte[20], .. lengths, .. packet];
        BinaryPrimitives.WriteInt64LittleEndian(page.AsSpan(6), samples);
        BinaryPrimitives.WriteInt32LittleEndian(page.AsSpan(18), pages++);
        BinaryPrimitives.WriteUInt32LittleEndian(page.AsSpan(22), Checksum(page));
        return page;
    }

    private static uint Checksum(byte[] page)
    {
        var sum = 0u;
        foreach (var next in page)
        {
            sum ^= (uint)next << 24;
            for (var bit = 0; bit < 8; bit++)
                sum = (sum << 1) ^ (sum >= 0x80000000 ? 0x04C11DB7u : 0);
        }

        return sum;
    }
}
