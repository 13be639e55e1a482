using Egret.Contracts;

namespace Egret.Recorder.Live;

/// <summary>
/// The whole stretches from keyframe to keyframe of the last seconds, for a reader that takes over from another.
/// </summary>
internal sealed class RecentPackets
{
    // Twice as long as it takes to notice that a reader has died.
    private const long SpanUs = 8 * Microseconds.PerSecond;
    private const int MostBytes = InputBroadcaster.MostKeptBytes * 3 / 4;

    private readonly Queue<(MediaItem[] Items, int Bytes, long EndUs)> groups = [];
    private long bytes;

    public void Add(List<MediaItem> items, int itemBytes, long endUs)
    {
        groups.Enqueue(([.. items], itemBytes, endUs));
        for (bytes += itemBytes; bytes > MostBytes || groups.Peek().EndUs <= endUs - SpanUs;)
        {
            bytes -= groups.Dequeue().Bytes;
            if (groups.Count == 0)
                break;
        }
    }

    public void Replay(Action<MediaItem> offer)
    {
        foreach (var item in groups.SelectMany(group => group.Items))
            offer(item);
    }

    public void Clear()
    {
        groups.Clear();
        bytes = 0;
    }
}
