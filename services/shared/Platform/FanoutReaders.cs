using System.Threading.Channels;

namespace Egret.Platform;

/// <summary>The readers of one producer.</summary>
public class FanoutReaders<T>
{
    private readonly List<Channel<T>> queues = [];

    /// <summary>Held while an item is handed out, and while a reader joins.</summary>
    protected Lock Gate { get; } = new();

    /// <summary>Never waits. A reader whose queue would wait is cut off.</summary>
    public virtual void Publish(T item)
    {
        lock (Gate)
            queues.RemoveAll(queue => !queue.Writer.TryWrite(item) && queue.Writer.TryComplete());
    }

    public Channel<T> Join(BoundedChannelOptions options)
    {
        var queue = Channel.CreateBounded<T>(options);
        lock (Gate)
        {
            foreach (var item in CatchUp())
                queue.Writer.TryWrite(item);
            queues.Add(queue);
        }

        return queue;
    }

    internal void Leave(Channel<T> queue)
    {
        lock (Gate)
            queues.Remove(queue);
    }

    internal void End(Exception? failure)
    {
        lock (Gate)
            queues.ForEach(queue => queue.Writer.TryComplete(failure));
    }

    /// <summary>What a reader who joins now gets first.</summary>
    protected virtual IEnumerable<T> CatchUp() => [];
}
