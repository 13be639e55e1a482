using System.Buffers.Binary;
using System.Diagnostics;
using System.Text;
using Egret.Config;
using Egret.Contracts;
using Egret.Media.Gstreamer;

namespace Egret.Decoder.Video;

/// <summary>
/// Decodes in a GStreamer child. Both pipes speak GStreamer's data protocol (GDP), in which each buffer has its time.
/// </summary>
/// <param name="elements">From parsed packets to frames in main memory.</param>
internal sealed class GstreamerDecoder(StreamFormat format, IReadOnlyList<string> elements)
    : ChildDecoder(format, hasFallback: true)
{
    private const int HeaderBytes = 62;
    private const ushort Buffer = 1, Caps = 2, StreamStart = 10318, Segment = 17998;
    private const ushort DeltaUnit = 1 << 13;

    // Decode times come before the first frame's, and GStreamer's times have no sign.
    private const long LeadUs = 10 * Microseconds.PerSecond;

    public override string Name => "gstreamer";

    protected override int PacketHeaderBytes => HeaderBytes;

    // GStreamer pads the rows of any other size.
    private (int Width, int Height) Size => (Math.Max(8, Format.Width & ~7), Math.Max(2, Format.Height & ~1));

    /// <summary>The elements that decode an input, or none if Egret's own decoder does.</summary>
    /// <param name="has">Whether an element is installed.</param>
    public static IReadOnlyList<string> ElementsFor(InputConfig? input, Func<string, bool> has) =>
        input?.Gstreamer is not { } keys ? []
        : keys.DecoderPipeline.Count > 0 ? keys.DecoderPipeline
        : input.HwaccelArgs.Count == 0 && has("nvv4l2decoder") ? ["nvv4l2decoder enable-max-performance=true", .. JetsonDownload]
        : [];

    private static string[] JetsonDownload => ["video/x-raw(memory:NVMM),format=NV12", "nvvidconv", "video/x-raw,format=I420"];

    protected override ProcessStartInfo StartInfo() => GstreamerTools.Launching(PipelineText.Linked(
    [
        "fdsrc fd=0 blocksize=65536", "gdpdepay", Format.Codec == VideoCodec.Mjpeg ? "" : $"{Kind}parse", .. elements,
        "videoconvert", "videoscale add-borders=false",
        $"video/x-raw,format=I420,width={Size.Width},height={Size.Height}," +
            $"colorimetry={(Colours.Usual(Size.Height).Bt709 ? "bt709" : "bt601")}",
        "gdppay crc-header=false", "fdsink fd=1 sync=false async=false",
    ]));

    private string Kind => Format.Codec == VideoCodec.H264 ? "h264" : "h265";

    protected override byte[] Opening() =>
    [
        .. Message(StreamStart, "GstEventStreamStart, stream-id=(string)camera, flags=(GstStreamFlags)0, group-id=(uint)1;"),
        .. Message(
            Caps,
            Format.Codec == VideoCodec.Mjpeg
                ? $"image/jpeg,width={Format.Width},height={Format.Height},framerate=0/1,parsed=true"
                : $"video/x-{Kind},stream-format=byte-stream,alignment=au"),
        .. Message(
            Segment,
            "GstEventSegment, segment=(GstSegment)\"segment, flags=(GstSegmentFlags)0, rate=(double)1, applied-rate=(double)1, " +
            $"format=(GstFormat)time, base=(guint64)0, offset=(guint64)0, start=(guint64)0, stop=(guint64){ulong.MaxValue}, " +
            $"time=(guint64)0, position=(guint64)0, duration=(guint64){ulong.MaxValue};\";"),
    ];

    protected override void WritePacketHeader(Span<byte> header, Packet packet, int size, long originUs)
    {
        WriteHeader(header, Buffer, size);
        BinaryPrimitives.WriteInt64BigEndian(header[10..], 1000 * (packet.TimeUs - originUs + LeadUs));
        // No duration and no offsets.
        header[18..42].Fill(0xFF);
        BinaryPrimitives.WriteUInt16BigEndian(header[42..], packet.Keyframe ? default : DeltaUnit);
        BinaryPrimitives.WriteInt64BigEndian(header[44..], 1000 * (packet.DecodeTimeUs - originUs + LeadUs));
    }

    protected override IEnumerable<Frame> ReadFrames(Stream output, long originUs)
    {
        var header = new byte[HeaderBytes];
        while (true)
        {
            output.ReadExactly(header);
            var size = BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(6));
            var isBuffer = BinaryPrimitives.ReadUInt16BigEndian(header.AsSpan(4)) == Buffer;
            if (header[0] != 1 || (isBuffer ? size != Frame.Yuv420Bytes(Size.Width, Size.Height) : size > 1 << 20))
                throw new IOException("The pipeline wrote something other than frames.");
            var timeUs = (BinaryPrimitives.ReadInt64BigEndian(header.AsSpan(10)) / 1000) - LeadUs + originUs;
            if (isBuffer)
                yield return Frame.Yuv420(timeUs, Size.Width, Size.Height, output.ReadExactly);
            else
                output.ReadExactly(new byte[size]);
        }
    }

    protected override string? CauseIn(string[] complaints) => GstreamerTools.FirstError(complaints);

    private static byte[] Message(ushort type, string text)
    {
        var message = new byte[HeaderBytes + text.Length + 1];
        WriteHeader(message, type, text.Length + 1);
        Encoding.ASCII.GetBytes(text, message.AsSpan(HeaderBytes));
        return message;
    }

    private static void WriteHeader(Span<byte> header, ushort type, int size)
    {
        header[..HeaderBytes].Clear();
        header[0] = 1;
        BinaryPrimitives.WriteUInt16BigEndian(header[4..], type);
        BinaryPrimitives.WriteInt32BigEndian(header[6..], size);
    }
}
