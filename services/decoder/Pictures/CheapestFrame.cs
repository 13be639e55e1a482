using Egret.Contracts;

namespace Egret.Decoder.Pictures;

/// <summary>Of the frames that will do, finds the one with the fewest to decode: a keyframe, if there is one.</summary>
internal static class CheapestFrame
{
    // Twenty seconds at 15 frames a second. A picture is not worth more decoding than that.
    private const int MostFrames = 300;

    /// <returns>Its format, and the packets from a keyframe up to its own. Empty if no frame will do.</returns>
    public static async Task<List<MediaItem>> FindAsync(IAsyncEnumerable<MediaItem> media, Func<long, bool> willDoAt)
    {
        List<MediaItem> cheapest = [], group = [];
        MediaItem? format = null;
        await foreach (var item in media)
        {
            if (item.Format is not null)
                (format, group) = (item, []);
            if (item.Packet is not { Audio: false } packet)
                continue;
            if (packet.Keyframe && format is not null)
                group = [format];
            if (group.Count is 0 or > MostFrames)
                continue;
            group.Add(item);
            // What is shown before its keyframe needs the group before too.
            if (packet.TimeUs < group[1].Packet.TimeUs || !willDoAt(packet.TimeUs))
                continue;
            if (packet.Keyframe)
                return group;
            if (cheapest.Count == 0 || group.Count < cheapest.Count)
                cheapest = group;
            group = [];
        }

        return cheapest;
    }
}
