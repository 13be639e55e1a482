namespace Egret.Platform.Tests;

public sealed class ConcurrencyGateTests
{
    [Fact]
    public async Task It_lets_some_in_keeps_some_waiting_and_refuses_the_rest()
    {
        var gate = new ConcurrencyGate(atOnce: 2, mostWaiting: 1, () => new InvalidOperationException());
        using var leaving = new CancellationTokenSource();
        var first = await gate.EnterAsync(default);
        using var second = await gate.EnterAsync(default);
        var impatient = gate.EnterAsync(leaving.Token).AsTask();

        await Assert.ThrowsAsync<InvalidOperationException>(() => gate.EnterAsync(default).AsTask());
        await leaving.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => impatient);
        var next = gate.EnterAsync(default).AsTask();
        Assert.False(next.IsCompleted);
        first.Dispose();
        using var third = await next;
    }
}
