using System.Buffers;
using Egret.Contracts;
using Egret.Media.Video;

namespace Egret.Gateway.Restream;

/// <summary>Turns a camera's items into RTP for one client. Its timestamps run on through the camera's reconnections.</summary>
internal sealed class StreamPacketizer(StreamFormat described, RtpWriter? video, RtpWriter? audio)
{
    private const long ReportIntervalUs = 5 * Microseconds.PerSecond;
    private const long LongestPauseUs = 600 * Microseconds.PerSecond;

    private readonly ArrayBufferWriter<byte> output = new();
    private List<byte[]> parameterSets = [];
    private long? originUs;
    private long lastUs;
    private long reportedUs;

    private bool IsH264 => described.Codec == VideoCodec.H264;

    /// <summary>
    /// Valid until the next call. Null when the stream no longer fits what the client was told, and it must reconnect.
    /// </summary>
    public ReadOnlyMemory<byte>? Write(MediaBatch batch)
    {
        output.ResetWrittenCount();
        foreach (var item in batch.Items)
        {
            if (item.Format is { } format)
            {
                if (format.Codec != described.Codec || (audio is not null && format.Audio?.Equals(described.Audio) == false))
                    return null;
                parameterSets = CodecConfig.ParameterSets(format.Codec, format.CodecConfig.Span);
            }
            else if (item.Packet is { } packet)
            {
                Write(packet);
            }
        }

        return output.WrittenMemory;
    }

    private void Write(Packet packet)
    {
        if (!packet.Audio)
            KeepTime(packet);
        if ((packet.Audio ? audio : video) is not { } track || packet.TimeUs - originUs is not (>= 0 and var sinceStartUs))
            return;

        track.MoveTo(sinceStartUs);
        var data = packet.Data.Span;
        if (packet.Audio)
            track.Write(output, [0, 16, (byte)(data.Length >> 5), (byte)(data.Length << 3)], data, marker: true);
        else if (described.Codec == VideoCodec.Mjpeg)
            JpegPacketizer.Write(data, track, output);
        else
            WriteNals(data, packet.Keyframe);
    }

    private void KeepTime(Packet packet)
    {
        if (originUs is null)
            originUs = packet.TimeUs;
        else if (packet.DecodeTimeUs - lastUs is <= 0 or > LongestPauseUs)
            originUs += packet.DecodeTimeUs - lastUs - (Microseconds.PerSecond / 2);
        lastUs = packet.DecodeTimeUs;
        if (Math.Abs(packet.TimeUs - reportedUs) < ReportIntervalUs)
            return;
        reportedUs = packet.TimeUs;
        foreach (var track in new[] { video, audio })
        {
            track?.MoveTo(packet.TimeUs - originUs.Value);
            track?.WriteSenderReport(output, packet.TimeUs);
        }
    }

    private void WriteNals(ReadOnlySpan<byte> frame, bool keyframe)
    {
        // In the stream as well as the SDP, so that clients follow a change of resolution.
        if (keyframe && !HasSps(frame))
            parameterSets.ForEach(set => WriteNal(set, last: false));
        var nals = new NalUnits(frame);
        for (var more = nals.MoveNext(); more;)
        {
            var nal = nals.Current;
            more = nals.MoveNext();
            WriteNal(nal, last: !more);
        }
    }

    private bool HasSps(ReadOnlySpan<byte> frame)
    {
        foreach (var nal in new NalUnits(frame))
        {
            if (IsH264 ? (nal[0] & 0x1F) == 7 : nal[0] >> 1 == 33)
                return true;
        }

        return false;
    }

    // RFC 6184, section 5.8, and RFC 7798, section 4.4.3.
    private void WriteNal(ReadOnlySpan<byte> nal, bool last)
    {
        if (nal.Length <= RtpWriter.LargestPayload)
        {
            video!.Write(output, [], nal, last);
            return;
        }

        Span<byte> header = IsH264
            ? [(byte)((nal[0] & 0xE0) | 28), (byte)(0x80 | (nal[0] & 0x1F))]
            : [(byte)((nal[0] & 0x81) | (49 << 1)), nal[1], (byte)(0x80 | ((nal[0] >> 1) & 0x3F))];
        for (var rest = nal[(header.Length - 1)..]; !rest.IsEmpty; header[^1] &= 0x7F)
        {
            var part = rest[..Math.Min(rest.Length, RtpWriter.LargestPayload)];
            rest = rest[part.Length..];
            header[^1] |= (byte)(rest.IsEmpty ? 0x40 : 0);
            video!.Write(output, header, part, last && rest.IsEmpty);
        }
    }
}
