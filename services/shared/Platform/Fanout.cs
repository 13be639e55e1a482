using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Egret.Platform;

/// <summary>One producer for each key however many read it, and none once the last reader has left.</summary>
/// <param name="produce">Runs until cancelled, and never waits for a reader.</param>
/// <param name="start">Is told how many producers run already, and may refuse another by throwing.</param>
public sealed class Fanout<TKey, T>(
    Func<TKey, Action<T>, CancellationToken, Task> produce, Func<int, FanoutReaders<T>>? start = null)
    where TKey : notnull
{
    private readonly Dictionary<TKey, Production> running = [];

    public int Count
    {
        get
        {
            lock (running)
                return running.Count;
        }
    }

    /// <summary>Ends when the producer does, with its error.</summary>
    /// <param name="queue">What becomes of a slow reader: it loses the oldest, or if the queue would wait, is cut off.</param>
    public async IAsyncEnumerable<T> ReadAsync(
        TKey key, BoundedChannelOptions queue, [EnumeratorCancellation] CancellationToken ct)
    {
        Production? production;
        Channel<T> reader;
        lock (running)
        {
            if (!running.TryGetValue(key, out production))
                running[key] = production = new(start?.Invoke(running.Count) ?? new());
            reader = production.Readers.Join(queue);
            production.Task ??= Task.Run(() => RunAsync(key, production), CancellationToken.None);
            production.Joined++;
        }

        try
        {
            await foreach (var item in reader.Reader.ReadAllAsync(ct))
                yield return item;
        }
        finally
        {
            production.Readers.Leave(reader);
            await LeaveAsync(key, production);
        }
    }

    private async Task LeaveAsync(TKey key, Production production)
    {
        lock (running)
        {
            if (--production.Joined > 0)
                return;
            Forget(key, production);
        }

        await production.Stop.CancelAsync();
        await production.Task!;
        production.Stop.Dispose();
    }

    private async Task RunAsync(TKey key, Production production)
    {
        Exception? failure = null;
        try
        {
            await produce(key, production.Readers.Publish, production.Stop.Token);
        }
        catch (Exception error)
        {
            failure = error;
        }

        lock (running)
            Forget(key, production);
        production.Readers.End(failure);
    }

    private void Forget(TKey key, Production production)
    {
        if (running.GetValueOrDefault(key) == production)
            running.Remove(key);
    }

    private sealed record Production(FanoutReaders<T> Readers)
    {
        public CancellationTokenSource Stop { get; } = new();

        public Task? Task { get; set; }

        public int Joined { get; set; }
    }
}
