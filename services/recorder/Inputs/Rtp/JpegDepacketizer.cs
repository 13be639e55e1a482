using System.Buffers.Binary;
using Egret.Contracts;
using Egret.Media.Rtsp;
using Egret.Media.Video;
using Egret.Recorder.Inputs.Rtsp;

namespace Egret.Recorder.Inputs.Rtp;

/// <summary>RTP/JPEG (RFC 2435), which sends only the scan. The header is rebuilt from a few fields.</summary>
internal sealed class JpegDepacketizer(SdpTrack track, Connection connection)
    : VideoDepacketizer(track, VideoCodec.Mjpeg, connection)
{
    private static readonly byte[] Huffman =
        Segment(JpegSegments.HuffmanTables, [.. JpegTables.Huffman.SelectMany(table => table)]);

    private byte[] quantizers = [];
    private int? scanStart;

    protected override void Add(RtpHeader header, ReadOnlySpan<byte> payload)
    {
        if (header.AfterLoss)
            NoteLoss();
        if (payload.Length < 8 || (payload[4] >= 64 && payload.Length < 12))
            return;

        var offset = BinaryPrimitives.ReadInt32BigEndian(payload) & 0xFFFFFF;
        var scan = payload[(payload[4] >= 64 ? 12 : 8)..];
        if (offset == 0)
            scan = Begin(payload, scan);
        if ((header.AfterLoss && offset != 0) || offset != Frame.Length - scanStart)
        {
            scanStart = null;
            return;
        }

        Frame.Append(scan);
        if (!header.Marker)
            return;
        if (Frame.Written is not [.., 0xFF, 0xD9])
            Frame.Append([0xFF, 0xD9]);
        Deliver(header.StampUs, header.ArrivalUs);
        scanStart = null;
    }

    private ReadOnlySpan<byte> Begin(ReadOnlySpan<byte> payload, ReadOnlySpan<byte> scan)
    {
        var (type, quality, width, height) = (payload[4], payload[5], payload[6] * 8, payload[7] * 8);
        if ((type & 0x3F) > 1 || width == 0 || height == 0)
            throw new NeedsFfmpegException("The JPEG stream is of an unusual kind");
        scanStart = null;
        if (quality < 128)
        {
            quantizers = JpegTables.Quantizers(quality);
        }
        else
        {
            var length = scan.Length < 4 ? int.MaxValue : BinaryPrimitives.ReadUInt16BigEndian(scan[2..]);
            if (length > scan.Length - 4 || scan[1] != 0)
                return [];

            // No tables means the same as before.
            if (length > 0)
                quantizers = scan.Slice(4, length).ToArray();
            scan = scan[(4 + length)..];
        }

        if (quantizers.Length < 64)
            return [];
        var chroma = quantizers.Length >= 128 ? quantizers.AsSpan(64, 64) : quantizers.AsSpan(0, 64);
        Frame.Truncate(0);
        Frame.Append([0xFF, 0xD8]);
        Frame.Append(Segment(JpegSegments.QuantizationTables, [0, .. quantizers.AsSpan(0, 64), 1, .. chroma]));
        if (type >= 64)
            Frame.Append(Segment(JpegSegments.RestartInterval, payload.Slice(8, 2)));
        Frame.Append(Segment(JpegSegments.BaselineFrame,
        [
            8, (byte)(height >> 8), (byte)height, (byte)(width >> 8), (byte)width,
            3, 1, (byte)((type & 1) == 0 ? 0x21 : 0x22), 0, 2, 0x11, 1, 3, 0x11, 1,
        ]));
        Frame.Append(Huffman);
        Frame.Append(Segment(JpegSegments.StartOfScan, [3, 1, 0, 2, 0x11, 3, 0x11, 0, 63, 0]));
        scanStart = Frame.Length;
        return scan;
    }

    private static byte[] Segment(byte marker, ReadOnlySpan<byte> body) =>
        [0xFF, marker, (byte)((body.Length + 2) >> 8), (byte)(body.Length + 2), .. body];
}
