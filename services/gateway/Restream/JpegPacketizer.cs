using System.Buffers;
using System.Buffers.Binary;
using Egret.Media.Rtsp;
using Egret.Media.Video;

namespace Egret.Gateway.Restream;

/// <summary>
/// RTP/JPEG (RFC 2435), which carries only baseline 4:2:0 or 4:2:2 with the typical Huffman tables, up to 2040 pixels.
/// </summary>
internal static class JpegPacketizer
{
    private const int LongestSide = 2040;
    private const byte TablesInBand = 255;

    public static bool CanCarry(ReadOnlySpan<byte> jpeg) => Describe(jpeg, out _, out _) is not null;

    public static void Write(ReadOnlySpan<byte> jpeg, RtpWriter track, IBufferWriter<byte> output)
    {
        if (Describe(jpeg, out var quantizers, out var scan) is not { } header)
            return;
        for (var offset = 0; offset < scan.Length;)
        {
            BinaryPrimitives.WriteInt32BigEndian(header, offset);
            ReadOnlySpan<byte> lead = offset == 0 ? [.. header, 0, 0, 0, 128, .. quantizers] : header;
            var part = scan.Slice(offset, Math.Min(scan.Length - offset, RtpWriter.LargestPayload - lead.Length));
            offset += part.Length;
            track.Write(output, lead, part, marker: offset == scan.Length);
        }
    }

    /// <summary>The header of each packet, but for its offset. Null for a picture that cannot be carried.</summary>
    private static byte[]? Describe(ReadOnlySpan<byte> jpeg, out byte[] quantizers, out ReadOnlySpan<byte> scan)
    {
        var tables = new byte[4 * 64];
        ReadOnlySpan<byte> frame = [], restart = [];
        var typical = true;
        var segments = new JpegSegments(jpeg);
        while (segments.MoveNext())
        {
            if (segments.Marker == JpegSegments.BaselineFrame)
                frame = segments.Body;
            else if (segments.Marker == JpegSegments.RestartInterval && segments.Body is not [0, 0])
                restart = segments.Body;
            else if (segments.Marker == JpegSegments.HuffmanTables)
                typical &= AreTypical(segments.Body);
            else if (segments.Marker == JpegSegments.QuantizationTables)
                typical &= ReadQuantizers(segments.Body, tables);
        }

        scan = segments.Rest is [.. var data, 0xFF, 0xD9] ? data : segments.Rest;
        quantizers = [];
        if (!typical || frame is not [8, _, _, _, _, 3, _, 0x21 or 0x22, < 4, _, 0x11, < 4, _, 0x11, _]
            || JpegSegments.SizeOf(jpeg) is not ( <= LongestSide and var width, <= LongestSide and var height))
        {
            return null;
        }

        quantizers = [.. tables.AsSpan(64 * frame[8], 64), .. tables.AsSpan(64 * frame[11], 64)];
        var type = (frame[7] == 0x22 ? 1 : 0) + (restart.IsEmpty ? 0 : 64);
        byte[] header = [0, 0, 0, 0, (byte)type, TablesInBand, (byte)((width + 7) / 8), (byte)((height + 7) / 8)];
        return restart.IsEmpty ? header : [.. header, .. restart, 0xFF, 0xFF];
    }

    private static bool ReadQuantizers(ReadOnlySpan<byte> body, byte[] tables)
    {
        for (; body is [< 4, ..] and { Length: >= 65 }; body = body[65..])
            body[1..65].CopyTo(tables.AsSpan(64 * body[0]));
        return body.IsEmpty;
    }

    private static bool AreTypical(ReadOnlySpan<byte> body)
    {
        while (body is [var id, ..])
        {
            if (JpegTables.Huffman.FirstOrDefault(table => table[0] == id) is not { } table || !body.StartsWith(table))
                return false;
            body = body[table.Length..];
        }

        return true;
    }
}
