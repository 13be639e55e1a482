namespace Egret.Edge.Sending;

/// <summary>
/// What waits for a hub, oldest first. It stays in memory while a hub answers, which spares the SD card, and goes to
/// the spool while none does.
/// </summary>
/// <param name="queuesFrames">Whether continuous frames may queue, and not only go as the link has time for them.</param>
internal sealed class HubOutbox(Spool spool, int mostWaiting, bool queuesFrames, TimeProvider clock) : IDisposable
{
    private const long MostWaitingBytes = 64 << 20;

    private static readonly TimeSpan SampleEvery = TimeSpan.FromSeconds(1);

    private readonly List<Message> waiting = [];
    private readonly Dictionary<string, long> sampled = [];
    private long lastNumber = spool.LastNumber;
    private long inFlight;
    private bool offline;

    /// <summary>Whether a continuous frame of this view would be taken now.</summary>
    public bool HasRoomFor(string view)
    {
        lock (waiting)
        {
            return offline
                ? !sampled.TryGetValue(view, out var last) || clock.GetElapsedTime(last) >= SampleEvery
                : queuesFrames
                    || !waiting.Exists(
                        each => each.View == view && each.Priority == MessagePriority.Sample && each.Number != inFlight);
        }
    }

    public void Add(Message message)
    {
        lock (waiting)
        {
            if (message is { Priority: MessagePriority.Sample, View: { } view })
            {
                if (!HasRoomFor(view))
                    return;
                sampled[view] = clock.GetTimestamp();
            }

            message = message with { Number = ++lastNumber };
            if (!offline || message.Priority == MessagePriority.Fleeting || !spool.TryAdd(message))
                waiting.Add(message);
            while (waiting.Count > mostWaiting
                || (waiting.Count > 1 && waiting.Sum(each => (long)each.Payload.Length) > MostWaitingBytes))
            {
                MakeRoom();
            }

            Monitor.Pulse(waiting);
        }
    }

    /// <summary>The oldest message, which stays until it is <see cref="Delivered"/>. Null if none came in time.</summary>
    public Message? Next(TimeSpan wait)
    {
        lock (waiting)
        {
            if (waiting.Count == 0 && spool.Count == 0)
                Monitor.Wait(waiting, wait);
            var first = waiting.FirstOrDefault();
            var next = spool.Oldest(before: first?.Number ?? long.MaxValue) ?? first;
            inFlight = next?.Number ?? 0;
            return next;
        }
    }

    public void Delivered(Message message)
    {
        lock (waiting)
        {
            offline = false;
            waiting.RemoveAll(each => each.Number == message.Number);
            spool.Remove(message);
        }
    }

    /// <summary>No hub answers: all that waits, and all that comes until one does, is kept on disk.</summary>
    public void GoOffline()
    {
        lock (waiting)
        {
            offline = true;
            waiting.RemoveAll(message => message.Priority == MessagePriority.Fleeting || spool.TryAdd(message));
        }
    }

    /// <summary>Ends a wait in <see cref="Next"/>.</summary>
    public void Wake()
    {
        lock (waiting)
            Monitor.Pulse(waiting);
    }

    public void Dispose() => GoOffline();

    // Passing frames are dropped. An event or its picture is only lost if the disk will not take it either.
    private void MakeRoom()
    {
        var least = waiting.MinBy(message => Math.Max((int)message.Priority, (int)MessagePriority.Sample))!;
        waiting.Remove(least);
        if (least.Priority > MessagePriority.Sample && !spool.TryAdd(least))
            spool.CountLoss();
    }
}
