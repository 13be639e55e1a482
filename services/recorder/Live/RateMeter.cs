using Egret.Contracts;

namespace Egret.Recorder.Live;

/// <summary>Frames and bits a second, over whole groups of pictures so that keyframes do not make the figures jump.</summary>
internal sealed class RateMeter
{
    private const long WindowUs = 4 * Microseconds.PerSecond;

    private long? startUs;
    private int frames;
    private long bytes;
    private bool hasWholeWindow;

    public double Fps { get; private set; }

    public double BitsPerSecond { get; private set; }

    public void Add(Packet packet)
    {
        if (!packet.Audio)
        {
            var spanUs = packet.DecodeTimeUs - (startUs ??= packet.DecodeTimeUs);
            var whole = packet.Keyframe && spanUs >= WindowUs;
            if (whole || (!hasWholeWindow && spanUs >= 100_000))
                (Fps, BitsPerSecond) = (frames / Microseconds.ToSeconds(spanUs), bytes * 8 / Microseconds.ToSeconds(spanUs));
            if (whole)
                (startUs, frames, bytes, hasWholeWindow) = (packet.DecodeTimeUs, 0, 0, true);
            frames++;
        }

        bytes += packet.Data.Length;
    }
}
