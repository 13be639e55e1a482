using System.Threading.Channels;

namespace Egret.Recorder.Storage;

/// <summary>Lets a loop that works now and then be called early. Calls that come while it works count as one.</summary>
internal sealed class Wakeup
{
    private readonly Channel<bool> calls =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    public void Call() => calls.Writer.TryWrite(true);

    /// <summary>Returns false once cancelled.</summary>
    public async Task<bool> WaitAsync(TimeSpan longest, TimeProvider clock, CancellationToken ct)
    {
        using var timer = clock.CreateTimer(_ => Call(), null, longest, Timeout.InfiniteTimeSpan);
        using var stop = ct.Register(Call);
        await calls.Reader.ReadAsync(CancellationToken.None);
        return !ct.IsCancellationRequested;
    }
}
