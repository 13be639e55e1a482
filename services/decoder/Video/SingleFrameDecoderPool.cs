using Egret.Contracts;

namespace Egret.Decoder.Video;

/// <summary>
/// Shares the decoders of lone frames among cameras of one codec and size. Such a decoder takes 15 MB at 1080p, is in use
/// a few times a second, and keeps nothing from one use to the next.
/// </summary>
internal sealed class SingleFrameDecoderPool
{
    private static readonly (string, string)[] Options =
    [
        ("flags", "+output_corrupt+low_delay"), ("flags2", "+showall+export_mvs"), ("ec", "0"),
    ];

    private readonly Dictionary<(VideoCodec, int, int), Kind> kinds = [];

    /// <summary>Counts a camera as a user, until it calls <see cref="Leave"/>.</summary>
    public void Join(StreamFormat format)
    {
        lock (kinds)
        {
            if (!kinds.TryGetValue(KeyOf(format), out var kind))
                kinds[KeyOf(format)] = kind = new();
            kind.Users++;
        }
    }

    public void Leave(StreamFormat format)
    {
        lock (kinds)
        {
            var kind = kinds[KeyOf(format)];
            if (--kind.Users == 0)
                kinds.Remove(KeyOf(format));
            while (kind.Idle.Count > kind.Users)
                kind.Idle.Pop().Dispose();
        }
    }

    public LibavDecoder Rent(StreamFormat format)
    {
        lock (kinds)
        {
            // More decoders than cores would be no faster.
            var kind = kinds[KeyOf(format)];
            while (kind.Rented >= Environment.ProcessorCount)
                Monitor.Wait(kinds);
            var decoder = kind.Idle.TryPop(out var idle) ? idle : new(format, null, Options);
            kind.Rented++;
            return decoder;
        }
    }

    public void Return(StreamFormat format, LibavDecoder decoder)
    {
        lock (kinds)
        {
            var kind = kinds[KeyOf(format)];
            kind.Idle.Push(decoder);
            kind.Rented--;
            Monitor.PulseAll(kinds);
        }
    }

    private static (VideoCodec, int, int) KeyOf(StreamFormat format) => (format.Codec, format.Width, format.Height);

    private sealed class Kind
    {
        public Stack<LibavDecoder> Idle { get; } = new();

        public int Users { get; set; }

        public int Rented { get; set; }
    }
}
