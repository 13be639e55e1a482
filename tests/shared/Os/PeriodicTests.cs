using System.Threading.Channels;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Os.Tests;

public sealed class PeriodicTests
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    private readonly FakeTimeProvider clock = new();

    [Fact]
    public async Task It_outlasts_failures_and_tells_of_each_run_of_them_once()
    {
        using var stop = new CancellationTokenSource();
        Queue<string?> causes = new(["disk", "disk", "network", null, "network", null]);
        var steps = Channel.CreateUnbounded<DateTimeOffset>();
        List<string> told = [];
        void Step()
        {
            var cause = causes.Dequeue();
            steps.Writer.TryWrite(clock.GetUtcNow());
            if (cause is not null)
                throw new IOException(cause);
        }

        var running = clock.RepeatAsync(Interval, Step, error => told.Add(error.Message), stop.Token);
        Assert.Equal(clock.Start, await steps.Reader.ReadAsync());
        for (var count = 1; count < 6; count++)
        {
            clock.Advance(Interval);
            Assert.Equal(clock.Start + (count * Interval), await steps.Reader.ReadAsync());
        }

        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
        Assert.Equal(["disk", "network", "network"], told);
    }

    [Fact]
    public async Task It_can_wait_first_and_leave_a_failure_to_its_owner()
    {
        static void Step() => throw new IOException();

        var running = clock.RepeatAsync(Interval, Step, failed: null, default, waitFirst: true);
        Assert.False(running.IsCompleted);
        clock.Advance(Interval);

        await Assert.ThrowsAsync<IOException>(() => running);
    }
}
