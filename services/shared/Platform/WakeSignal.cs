using System.Threading.Channels;

namespace Egret.Platform;

/// <summary>Ends one loop's wait early. Calls that come while it is busy count as one.</summary>
public sealed class WakeSignal(TimeProvider clock)
{
    private readonly Channel<bool> calls = Channel.CreateBounded<bool>(1);

    public void Set() => calls.Writer.TryWrite(true);

    public async Task WaitAsync(TimeSpan longest, CancellationToken ct)
    {
        using var timer = clock.CreateTimer(_ => Set(), null, longest, Timeout.InfiniteTimeSpan);
        await calls.Reader.ReadAsync(ct);
    }
}
