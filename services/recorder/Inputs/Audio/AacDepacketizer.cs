using System.Buffers;
using System.Buffers.Binary;
using Egret.Contracts;
using Egret.Recorder.Inputs.Rtp;
using Egret.Recorder.Inputs.Rtsp;
using Google.Protobuf;

namespace Egret.Recorder.Inputs.Audio;

/// <summary>AAC as MPEG4-GENERIC (RFC 3640) or LATM (RFC 6416).</summary>
internal sealed class AacDepacketizer(SdpTrack track, AudioFormat format, Connection connection)
    : AudioDepacketizer(track, format)
{
    private const string Latm = "MP4A-LATM";
    private const int LargestFrame = 8192;

    private readonly int sizeBits = track.NumericOption("sizelength");
    private readonly int indexBits = Math.Clamp(track.NumericOption("indexlength"), 0, 8);
    private readonly List<byte> partial = [];
    private long partialStampUs;

    public static AudioFormat? FormatOf(SdpTrack track)
    {
        var hex = track.Option("config") ?? "";
        var config = new byte[hex.Length / 2];
        if (Convert.FromHexString(hex, config, out _, out _) != OperationStatus.Done)
            config = [];
        return track.Encoding switch
        {
            "MPEG4-GENERIC" when track.NumericOption("sizelength") is > 0 and <= 16 =>
                config.Length > 0 ? AacConfig.Read(config) : AacConfig.For(track.ClockRate, track.Channels),
            Latm => AacConfig.ReadLatm(config),
            _ => null,
        };
    }

    protected override void Add(RtpHeader header, ReadOnlySpan<byte> payload)
    {
        if (header.AfterLoss || header.StampUs != partialStampUs || partial.Count > LargestFrame)
            partial.Clear();
        partialStampUs = header.StampUs;
        if (Track.Encoding == Latm)
            AddLatm(header, payload);
        else if (payload.Length > 2)
            AddGeneric(header, payload);
    }

    private void AddGeneric(RtpHeader header, ReadOnlySpan<byte> payload)
    {
        var headerBits = BinaryPrimitives.ReadUInt16BigEndian(payload);
        var dataStart = 2 + ((headerBits + 7) / 8);
        if (dataStart >= payload.Length)
            return;
        var sizes = new BitReader(payload[2..dataStart]);
        var data = payload[dataStart..];
        for (var index = 0; index < headerBits / (sizeBits + indexBits); index++)
        {
            var size = sizes.Bits(sizeBits);
            sizes.Skip(indexBits);
            if (size > data.Length)
            {
                partial.AddRange(data);
                if (partial.Count == size)
                    Deliver(header, index, [.. partial]);
                return;
            }

            Deliver(header, index, data[..size]);
            data = data[size..];
        }
    }

    private void AddLatm(RtpHeader header, ReadOnlySpan<byte> payload)
    {
        partial.AddRange(payload);
        if (!header.Marker)
            return;
        ReadOnlySpan<byte> data = [.. partial];
        partial.Clear();
        for (var index = 0; data.IndexOfAnyExcept((byte)255) is >= 0 and var last; index++)
        {
            var size = (255 * last) + data[last];
            if (size > data.Length - last - 1)
                return;
            Deliver(header, index, data.Slice(last + 1, size));
            data = data[(last + 1 + size)..];
        }
    }

    private void Deliver(RtpHeader header, int index, ReadOnlySpan<byte> frame)
    {
        // Some cameras leave the ADTS header on.
        if (frame is [0xFF, 0xF1 or 0xF9, _, _, _, _, _, ..])
            frame = frame[7..];
        var stampUs = header.StampUs + (index * AacConfig.SamplesPerFrame * Microseconds.PerSecond / Format.SampleRate);
        if (!frame.IsEmpty)
            connection.AddAudio(ByteString.CopyFrom(frame), stampUs, header.ArrivalUs);
    }
}
