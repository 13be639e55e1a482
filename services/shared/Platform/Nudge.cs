using System.Threading.Channels;

namespace Egret.Platform;

/// <summary>Ends one loop's wait early. Calls that come while it is busy count as one.</summary>
public sealed class Nudge(TimeProvider clock)
{
    private readonly Channel<bool> calls = Channel.CreateBounded<bool>(1);

    public void Call() => calls.Writer.TryWrite(true);

    public async Task WaitAsync(TimeSpan longest, CancellationToken ct)
    {
        using var timer = clock.CreateTimer(_ => Call(), null, longest, Timeout.InfiniteTimeSpan);
        await calls.Reader.ReadAsync(ct);
    }
}
