using Egret.Contracts;

namespace Egret.Decoder.Sleep;

/// <summary>
/// The packets since the keyframe before last, from which a waking camera catches up and a recent picture is made.
/// Packets are numbered from the start of the run. One thread adds and indexes; any may ask for <see cref="LeadingTo"/>.
/// </summary>
internal sealed class KeptPackets
{
    public const int MaxBytes = 16 << 20;
    private const int MaxCount = 4096;

    // Keyframes closer than this are not worth a look each. In MJPEG every frame is one.
    private const long ShortestGroupUs = 900_000;

    private readonly List<Packet> packets = [];
    private long bytes;
    private long groupTimeUs = long.MinValue / 2;

    public long First { get; private set; }

    /// <summary>The number of the keyframe that starts the newest group.</summary>
    public long GroupStart { get; private set; }

    /// <summary>The packets in the group before the newest; 0 if there was none.</summary>
    public long LastGroupLength { get; private set; }

    /// <summary>The number that the next packet gets.</summary>
    public long End => First + packets.Count;

    /// <summary>Whether everything since the newest keyframe is here, with room to spare.</summary>
    public bool HasRoom => GroupStart >= First && bytes < MaxBytes * 0.75 && packets.Count < MaxCount * 0.75;

    public Packet this[long number] => packets[(int)(number - First)];

    /// <returns>Whether the packet starts a group.</returns>
    public bool Add(Packet packet)
    {
        lock (packets)
        {
            var startsGroup = packet.Keyframe && packet.TimeUs - groupTimeUs >= ShortestGroupUs;
            if (startsGroup)
            {
                DropBefore(GroupStart >= First ? GroupStart : End);
                (LastGroupLength, GroupStart, groupTimeUs) = (End - GroupStart, End, packet.TimeUs);
            }
            else if (bytes > MaxBytes || packets.Count >= MaxCount)
            {
                DropBefore(GroupStart > First ? GroupStart : End);
            }

            packets.Add(packet);
            bytes += packet.Data.Length;
            return startsGroup;
        }
    }

    /// <summary>Frees the group before the newest, once nothing in it can matter.</summary>
    public void DropOlderGroup()
    {
        lock (packets)
            DropBefore(Math.Max(First, GroupStart));
    }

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
