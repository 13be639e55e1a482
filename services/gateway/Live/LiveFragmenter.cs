using Egret.Contracts;
using Egret.Media.Mp4;

namespace Egret.Gateway.Live;

/// <summary>
/// Turns the packets of one run into fragments. The newest frame is held back until the next one gives its length:
/// after a frame whose guessed length was too short, a browser sees a gap and drops everything up to the next keyframe.
/// </summary>
internal sealed class LiveFragmenter(StreamFormat format)
{
    private readonly List<Packet> held = [];
    private int sequence;

    public StreamFormat Format => format;

    /// <summary>The time that is 0 in the fragments. Null before the first frame.</summary>
    public long? OriginUs { get; private set; }

    public void Add(Packet packet)
    {
        if (packet is { Audio: false, Keyframe: true })
            OriginUs ??= packet.DecodeTimeUs;
        if (OriginUs is not null && (!packet.Audio || format.Audio is not null))
            held.Add(packet);
    }

    /// <summary>All that came before the newest frame, or null if that is no frame.</summary>
    public byte[]? Take()
    {
        var newest = held.FindLastIndex(packet => !packet.Audio);
        if (newest <= 0)
            return null;
        var fragment = FragmentedMp4.Fragment(format, held[..newest], ++sequence, OriginUs!.Value, held[newest].DecodeTimeUs);
        held.RemoveRange(0, newest);
        return fragment;
    }
}
