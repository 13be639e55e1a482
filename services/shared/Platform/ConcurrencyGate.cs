using System.Diagnostics.CodeAnalysis;

namespace Egret.Platform;

/// <summary>Lets so many callers work at once, and keeps the others waiting in order.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore holds nothing until its wait handle is asked for.")]
public sealed class ConcurrencyGate(int atOnce = 1)
{
    private readonly SemaphoreSlim places = new(atOnce);
    private readonly int mostWaiting;
    private readonly Func<Exception>? refusal;
    private int waiting;

    /// <param name="refusal">Is thrown for a caller who would be one too many to wait.</param>
    public ConcurrencyGate(int atOnce, int mostWaiting, Func<Exception> refusal)
        : this(atOnce) => (this.mostWaiting, this.refusal) = (mostWaiting, refusal);

    /// <summary>Dispose the result once, to let the next caller in.</summary>
    public async ValueTask<IDisposable> EnterAsync(CancellationToken ct)
    {
        if (places.Wait(0, ct))
            return new Place(places);
        try
        {
            if (Interlocked.Increment(ref waiting) > mostWaiting && refusal is not null)
                throw refusal();
            await places.WaitAsync(ct);
            return new Place(places);
        }
        finally
        {
            Interlocked.Decrement(ref waiting);
        }
    }

    private sealed class Place(SemaphoreSlim places) : IDisposable
    {
        public void Dispose() => places.Release();
    }
}
