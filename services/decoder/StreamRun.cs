using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Sleep;
using Egret.Decoder.Video;

namespace Egret.Decoder;

/// <summary>What belongs to one unbroken stretch of a camera's stream.</summary>
internal sealed class StreamRun : IDisposable
{
    public StreamRun(StreamFormat format, CameraConfig camera, VideoDecoders decoders)
    {
        (Format, Decoder, Lone) = (format, decoders.Open(format), decoders.OpenLone(format));
        Sleep = new(format, camera, Kept, Lone);
    }

    public StreamFormat Format { get; }

    public IVideoDecoder Decoder { get; set; }

    /// <summary>Whether <see cref="Decoder"/> has been used, and so holds frames.</summary>
    public bool HasDecoded { get; set; }

    /// <summary>The number of the packet that <see cref="Decoder"/> needs next.</summary>
    public long Next { get; set; }

    public SingleFrameDecoder Lone { get; }

    public KeptPackets Kept { get; } = new();

    public SleepController Sleep { get; }

    /// <summary>
    /// The loop filter is a third of the work. In a picture this large, what builds up without it in a short group of
    /// frames hardly shows.
    /// </summary>
    public bool MaySkipSmoothing =>
        Format is { Codec: VideoCodec.H264, Height: >= 1000 } && Kept.LastGroupLength is > 0 and <= 64;

    public void Dispose()
    {
        Decoder.Dispose();
        Lone.Dispose();
    }
}
