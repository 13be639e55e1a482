using System.Buffers.Binary;
using System.Diagnostics;
using System.Globalization;
using Egret.Contracts;

namespace Egret.Decoder.Video;

/// <summary>
/// Decodes in an ffmpeg child, which gives frames at a steady rate, so that counting them tells their times.
/// Packets go to it as IVF, the simplest container that carries times and holds nothing back.
/// </summary>
internal sealed class FfmpegDecoder(StreamFormat format, double fps, IReadOnlyList<string> hwaccelArgs)
    : ChildDecoder(format, hasFallback: hwaccelArgs.Count > 0)
{
    public override string Name => "ffmpeg";

    protected override int PacketHeaderBytes => 12;

    protected override ProcessStartInfo StartInfo()
    {
        var (decoding, download) = HardwareArguments.For(hwaccelArgs, Stream.CodecName);
        var matrix = Colours.Usual(Format.Height).Bt709 ? "bt709" : "bt601";
        // Rounding down would hold each frame until the next but one. Up, a time is late by less than one frame.
        var filters = string.Create(CultureInfo.InvariantCulture, $"fps={fps}:start_time=0:round=up,{download}")
            + $"scale={Format.Width}:{Format.Height}:out_range=tv:out_color_matrix={matrix}";
        return new(
            "ffmpeg",
            [
                "-v", "error", "-nostdin", "-threads", "1", "-filter_threads", "1", "-probesize", "32", "-analyzeduration", "1",
                "-f", "ivf", .. decoding, "-i", "pipe:0", "-vf", filters,
                "-threads", "1", "-pix_fmt", "yuv420p", "-f", "rawvideo", "-flush_packets", "1", "pipe:1",
            ]);
    }

    protected override byte[] Opening()
    {
        var header = new byte[32];
        "DKIF\0\0\x20\0"u8.CopyTo(header);
        var codec = Format.Codec switch
        {
            VideoCodec.H264 => "H264"u8,
            VideoCodec.H265 => "HEVC"u8,
            _ => "MJPG"u8,
        };
        codec.CopyTo(header.AsSpan(8));
        BinaryPrimitives.WriteUInt16LittleEndian(header.AsSpan(12), (ushort)Format.Width);
        BinaryPrimitives.WriteUInt16LittleEndian(header.AsSpan(14), (ushort)Format.Height);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(16), (int)Microseconds.PerSecond);
        header[20] = 1;
        return header;
    }

    protected override void WritePacketHeader(Span<byte> header, Packet packet, int size, long originUs)
    {
        BinaryPrimitives.WriteInt32LittleEndian(header, size);
        BinaryPrimitives.WriteInt64LittleEndian(header[4..], packet.TimeUs - originUs);
    }

    protected override IEnumerable<Frame> ReadFrames(Stream output, long originUs)
    {
        for (var count = 0L; ; count++)
        {
            yield return Frame.Yuv420(
                originUs + Microseconds.FromSeconds(count / fps), Format.Width, Format.Height, output.ReadExactly);
        }
    }

    // With hardware, the first line is the driver's, and the rest tell of its consequences.
    protected override string? CauseIn(string[] complaints) =>
        (hwaccelArgs.Count > 0 ? complaints.FirstOrDefault() : complaints.LastOrDefault())?.Split("] ", 2)[^1].TrimEnd('.');
}
