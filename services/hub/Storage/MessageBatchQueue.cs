namespace Egret.Hub.Storage;

/// <summary>
/// The messages that wait for the message writer. Those that gather while one batch is synced are the next batch, so the more
/// senders there are, the more share a sync.
/// </summary>
internal sealed class MessageBatchQueue(int mostMessages)
{
    private const long MostBytes = 256 << 20;
    private static readonly TimeSpan TickEvery = TimeSpan.FromSeconds(0.5);

    private readonly object gate = new();
    private List<(Message Message, Action<Receipt> Answer)> waiting = [];
    private long bytes;
    private bool closed;

    /// <param name="answer">Called once, from any thread.</param>
    public void Add(Message message, Action<Receipt> answer)
    {
        lock (gate)
        {
            if (!closed && waiting.Count < mostMessages && bytes < MostBytes)
            {
                waiting.Add((message, answer));
                bytes += message.Jpeg?.Length ?? 0;
                Monitor.Pulse(gate);
                return;
            }
        }

        answer(new(Outcome.Busy, closed ? "the hub is stopping" : "more messages wait than hub.queuemax allows"));
    }

    /// <summary>Takes no more. <see cref="Serve"/> returns once the rest are stored.</summary>
    public void Close()
    {
        lock (gate)
        {
            closed = true;
            Monitor.Pulse(gate);
        }
    }

    /// <param name="onStored">Called after each batch that had more than pictures.</param>
    public void Serve(MessageWriter writer, Action onStored, TimeProvider clock)
    {
        List<(Message Message, Action<Receipt> Answer)> batch = [];
        try
        {
            for (var tickedAt = clock.GetTimestamp(); (batch = Next()).Count > 0 || !closed;)
            {
                var (answered, receipts) = (batch, batch.Count == 0 ? [] : writer.Store(batch.ConvertAll(each => each.Message)));
                batch = [];
                foreach (var (each, receipt) in answered.Zip(receipts))
                    each.Answer(receipt);
                if (answered.Exists(each => each.Message.Jpeg is null))
                    onStored();
                if (clock.GetElapsedTime(tickedAt) < TickEvery)
                    continue;
                tickedAt = clock.GetTimestamp();
                writer.Tick();
            }

            writer.Checkpoint();
        }
        finally
        {
            Close();
            foreach (var each in batch.Concat(Next()))
                each.Answer(new(Outcome.Busy, "the hub's disk has failed"));
        }
    }

    private List<(Message Message, Action<Receipt> Answer)> Next()
    {
        lock (gate)
        {
            if (waiting.Count == 0 && !closed)
                Monitor.Wait(gate, TickEvery);
            var batch = waiting;
            (waiting, bytes) = ([], 0);
            return batch;
        }
    }
}
