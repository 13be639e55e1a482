using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Egret.Watsor;

/// <summary>One producer for each camera however many read it, and none once the last reader has left.</summary>
/// <param name="produce">Runs until cancelled, and never waits for a reader.</param>
internal sealed class Fanout<T>(Func<string, Action<T>, CancellationToken, Task> produce)
{
    private readonly Dictionary<string, Production> running = [];

    /// <summary>Ends when the producer does, with its error.</summary>
    /// <param name="queue">What becomes of a slow reader: it loses the oldest, or if the queue would wait, is cut off.</param>
    public async IAsyncEnumerable<T> ReadAsync(
        string camera, BoundedChannelOptions queue, [EnumeratorCancellation] CancellationToken ct)
    {
        var reader = Channel.CreateBounded<T>(queue);
        var production = Join(camera, reader);
        try
        {
            await foreach (var item in reader.Reader.ReadAllAsync(ct))
                yield return item;
        }
        finally
        {
            await LeaveAsync(camera, production, reader);
        }
    }

    private Production Join(string camera, Channel<T> reader)
    {
        lock (running)
        {
            if (!running.TryGetValue(camera, out var production))
            {
                var started = running[camera] = production = new();
                started.Task = Task.Run(() => RunAsync(camera, started));
            }

            production.Readers.Add(reader);
            return production;
        }
    }

    private async Task LeaveAsync(string camera, Production production, Channel<T> reader)
    {
        lock (running)
        {
            production.Readers.Remove(reader);
            if (production.Readers.Count > 0)
                return;
            Forget(camera, production);
        }

        await production.Stop.CancelAsync();
        await production.Task;
        production.Stop.Dispose();
    }

    private async Task RunAsync(string camera, Production production)
    {
        void Publish(T item)
        {
            lock (running)
            {
                foreach (var reader in production.Readers.Where(reader => !reader.Writer.TryWrite(item)))
                    reader.Writer.TryComplete();
            }
        }

        Exception? failure = null;
        try
        {
            await produce(camera, Publish, production.Stop.Token);
        }
        catch (Exception error)
        {
            failure = error;
        }

        lock (running)
        {
            Forget(camera, production);
            production.Readers.ForEach(reader => reader.Writer.TryComplete(failure));
        }
    }

    private void Forget(string camera, Production production)
    {
        if (running.GetValueOrDefault(camera) == production)
            running.Remove(camera);
    }

    private sealed record Production
    {
        public List<Channel<T>> Readers { get; } = [];

        public CancellationTokenSource Stop { get; } = new();

        public Task Task { get; set; } = Task.CompletedTask;
    }
}
