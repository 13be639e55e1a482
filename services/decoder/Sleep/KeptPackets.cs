using Egret.Contracts;

namespace Egret.Decoder.Sleep;

/// <summary>
/// The last few seconds of packets, from a keyframe on, from which a waking camera catches up and a recent picture is made.
/// Packets are numbered from the start of the run. One thread adds and indexes; any may ask for <see cref="LeadingTo"/>.
/// </summary>
internal sealed class KeptPackets
{
    public const int MaxBytes = 16 << 20;
    private const int MaxCount = 4096;

    private readonly List<Packet> packets = [];
    private readonly Queue<long> laterKeyframes = [];
    private long bytes;
    private long groupStart;

    public long First { get; private set; }

    /// <summary>The packets between the last two keyframes; 0 if there has been only one.</summary>
    public long LastGroupLength { get; private set; }

    /// <summary>The number that the next packet gets.</summary>
    public long End => First + packets.Count;

    /// <summary>Whether everything since a keyframe is here, with room to spare.</summary>
    public bool HasRoom => packets is [{ Keyframe: true }, ..] && bytes < MaxBytes * 0.75 && packets.Count < MaxCount * 0.75;

    public Packet this[long number] => packets[(int)(number - First)];

    public void Add(Packet packet)
    {
        lock (packets)
        {
            while (bytes > MaxBytes || packets.Count >= MaxCount)
                DropBefore(laterKeyframes.TryDequeue(out var keyframe) ? keyframe : End);
            if (packet.Keyframe)
            {
                (LastGroupLength, groupStart) = (End - groupStart, End);
                laterKeyframes.Enqueue(End);
            }

            packets.Add(packet);
            bytes += packet.Data.Length;
        }
    }

    /// <summary>Frees the packets that no frame of this time or later depends on.</summary>
    public void KeepFrom(long timeUs)
    {
        lock (packets)
        {
            while (laterKeyframes.TryPeek(out var keyframe) && this[keyframe].TimeUs <= timeUs)
                DropBefore(laterKeyframes.Dequeue());
        }
    }

    /// <summary>The number of the first packet that is shown after a time, or <see cref="End"/>.</summary>
    public long FirstAfter(long timeUs) =>
        packets.FindIndex(packet => packet.TimeUs > timeUs) is >= 0 and var at ? First + at : End;

    /// <summary>What must be decoded to reach a time, or the newest packet. Empty if that is not here.</summary>
    public List<Packet> LeadingTo(long? timeUs)
    {
        lock (packets)
        {
            if (timeUs > packets.Select(packet => packet.TimeUs).DefaultIfEmpty().Max())
                return [];
            var start = packets.FindLastIndex(packet => packet.Keyframe && !(packet.TimeUs > timeUs));
            return start < 0 ? [] : packets[start..(packets.FindLastIndex(packet => !(packet.TimeUs > timeUs)) + 1)];
        }
    }

    private void DropBefore(long number)
    {
        var count = (int)(number - First);
        bytes -= packets.Take(count).Sum(packet => (long)packet.Data.Length);
        packets.RemoveRange(0, count);
        First = number;
    }
}
