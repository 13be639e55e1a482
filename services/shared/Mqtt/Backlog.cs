using System.Threading.Channels;

namespace Egret.Mqtt;

/// <summary>What is still to be sent, and the newest message of each topic that holds a state.</summary>
internal sealed class Backlog(TimeProvider clock)
{
    public const int MostMessages = 10_000;
    public const int MostBytes = 16 << 20;

    /// <summary>Older news would set off automations for something that is long over.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, MqttMessage> states = [];
    private readonly Channel<bool> added = Channel.CreateBounded<bool>(1);
    private readonly LinkedList<Entry> waiting = [];
    private long bytes;

    public void Add(MqttMessage message, bool isState)
    {
        lock (gate)
        {
            if (isState && message.Payload.IsEmpty)
                states.Remove(message.Topic);
            else if (isState)
                states[message.Topic] = message;
            waiting.AddLast(new Entry(message, isState && !message.Payload.IsEmpty, clock.GetTimestamp()));
            bytes += message.Payload.Length;
            while (waiting.Count > MostMessages + states.Count || (bytes > MostBytes && waiting.Count > 1))
                Remove(waiting.First!);
        }

        added.Writer.TryWrite(true);
    }

    /// <summary>Puts the states as they are now in place of those that wait.</summary>
    /// <param name="retainedToo">False leaves out those that the broker holds.</param>
    public void RepeatStates(bool retainedToo)
    {
        lock (gate)
        {
            for (var node = waiting.First; node is not null;)
            {
                var (entry, next) = (node.Value, node.Next);
                if (entry.IsState && (retainedToo || !entry.Message.Retain))
                    Remove(node);
                node = next;
            }

            foreach (var message in states.Values.Where(message => retainedToo || !message.Retain))
            {
                waiting.AddLast(new Entry(message, IsState: true, clock.GetTimestamp()));
                bytes += message.Payload.Length;
            }
        }

        added.Writer.TryWrite(true);
    }

    /// <summary>Sends until nothing waits. A message whose sending fails stays first in line.</summary>
    public async Task SendAllAsync(Func<MqttMessage, Task> send)
    {
        while (Peek() is { } node)
        {
            if (node.Value.Message.Retain || node.Value.IsState || clock.GetElapsedTime(node.Value.At) < LongestWait)
                await send(node.Value.Message);
            lock (gate)
            {
                if (node.List is not null)
                    Remove(node);
            }
        }
    }

    public async Task WaitAsync(CancellationToken ct) => await added.Reader.ReadAsync(ct);

    private LinkedListNode<Entry>? Peek()
    {
        lock (gate)
            return waiting.First;
    }

    private void Remove(LinkedListNode<Entry> node)
    {
        waiting.Remove(node);
        bytes -= node.Value.Message.Payload.Length;
    }

    private sealed record Entry(MqttMessage Message, bool IsState, long At);
}
