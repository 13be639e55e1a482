using System.Threading.Channels;
using Egret.Contracts;

namespace Egret.Gateway.Live.Transcoding;

/// <summary>
/// Hands one run to many viewers, each from the last keyframe. One who falls behind is cut off, and joins again.
/// </summary>
internal sealed class Broadcast
{
    public const int QueueLength = 1024;

    private readonly Lock gate = new();
    private readonly List<Channel<MediaBatch>> viewers = [];
    private readonly List<MediaItem> sinceKeyframe = [];
    private MediaItem? format;
    private bool ended;
    private Exception? failure;

    public ChannelReader<MediaBatch> Join()
    {
        var queue = Channel.CreateBounded<MediaBatch>(QueueLength);
        lock (gate)
        {
            if (format is not null)
                queue.Writer.TryWrite(new() { Items = { format, sinceKeyframe } });
            if (ended)
                queue.Writer.Complete(failure);
            else
                viewers.Add(queue);
        }

        return queue.Reader;
    }

    public void Leave(ChannelReader<MediaBatch> viewer)
    {
        lock (gate)
            viewers.RemoveAll(queue => queue.Reader == viewer);
    }

    /// <summary>Never waits. What comes before the format is dropped.</summary>
    public void Publish(MediaItem item)
    {
        lock (gate)
        {
            if (item.Packet is { Audio: false, Keyframe: true })
                sinceKeyframe.Clear();
            if (item.Format is not null)
                format = item;
            else if (format is null)
                return;
            else
                sinceKeyframe.Add(item);

            var batch = new MediaBatch { Items = { item } };
            viewers.RemoveAll(queue => !queue.Writer.TryWrite(batch) && queue.Writer.TryComplete());
        }
    }

    public void End(Exception? error)
    {
        lock (gate)
        {
            (ended, failure) = (true, error);
            viewers.ForEach(queue => queue.Writer.Complete(error));
            viewers.Clear();
        }
    }
}
