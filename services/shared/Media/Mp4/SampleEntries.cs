using Egret.Contracts;

namespace Egret.Media.Mp4;

/// <summary>How a track names its codec.</summary>
internal static class SampleEntries
{
    private const int JpegObject = 0x6C;
    private const int AacObject = 0x40;
    private const int VisualStream = 0x11;
    private const int AudioStream = 0x15;

    public static void WriteVideo(BoxWriter box, StreamFormat format)
    {
        // Safari plays H.265 only when it is tagged hvc1.
        var (entry, config) = format.Codec switch
        {
            VideoCodec.H264 => ("avc1", "avcC"),
            VideoCodec.H265 => ("hvc1", "hvcC"),
            VideoCodec.Mjpeg => ("mp4v", null),
            _ => throw new ArgumentException($"MP4 has no place for {format.Codec} video.", nameof(format)),
        };
        box.Begin(entry).Zeros(6).U16(1).Zeros(16).U16(format.Width).U16(format.Height)
            .U32(72 << 16).U32(72 << 16).Zeros(4).U16(1).Zeros(32).U16(24).U16(-1);
        if (config is null)
            WriteDescriptors(box, JpegObject, VisualStream, []);
        else
            box.Begin(config).Bytes(format.CodecConfig.Span).End();
        // Browsers go by this box, and not by what the stream itself says.
        if (format.Aspect > 0)
            box.Begin("pasp").U32(format.ShownWidth()).U32(format.Width).End();
        box.End();
    }

    public static void WriteAudio(BoxWriter box, AudioFormat audio)
    {
        // The rate's field has 16 bits; players read higher rates from the codec config.
        box.Begin("mp4a").Zeros(6).U16(1).Zeros(8).U16(audio.Channels).U16(16).Zeros(4)
            .U16(audio.SampleRate > ushort.MaxValue ? 0 : audio.SampleRate).Zeros(2);
        WriteDescriptors(box, AacObject, AudioStream, audio.CodecConfig.Span);
        box.End();
    }

    // ISO/IEC 14496-1: an elementary stream, its decoder config, the codec's own config, and the sync layer.
    private static void WriteDescriptors(BoxWriter box, int objectType, int streamType, ReadOnlySpan<byte> config)
    {
        const int Head = 5;
        var decoderBytes = 13 + (config.IsEmpty ? 0 : Head + config.Length);
        box.Begin("esds", 0, 0).Descriptor(3, 3 + Head + decoderBytes + Head + 1).Zeros(3)
            .Descriptor(4, decoderBytes).U8(objectType).U8(streamType).Zeros(11);
        if (!config.IsEmpty)
            box.Descriptor(5, config.Length).Bytes(config);
        box.Descriptor(6, 1).U8(2).End();
    }

    private static BoxWriter Descriptor(this BoxWriter box, int tag, int length) =>
        box.U8(tag).U8(0x80 | (length >> 21)).U8(0x80 | (length >> 14)).U8(0x80 | (length >> 7)).U8(length & 0x7F);
}
