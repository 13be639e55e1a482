using System.Collections.Concurrent;
using Egret.Contracts;
using Egret.Platform.Bus;

namespace Egret.Cluster.Tests;

public sealed class MemoryBusTests : BusTests
{
    protected override IBus Bus { get; } = new MemoryBus();

    protected override int Capacity => MemoryBus.Capacity;

    [Fact]
    public async Task A_consumer_in_steps_gets_what_is_queued_when_it_is_stopped()
    {
        using var stop = new CancellationTokenSource();
        TaskCompletionSource stopped = new();
        List<long> times = [];
        var consuming = Bus.ConsumeInStepsAsync(
            Topics.Observations,
            "door",
            "group",
            async seen =>
            {
                await stopped.Task;
                times.Add(seen.TimeUs);
                return true;
            },
            stop.Token);
        for (var time = 1; time <= 3; time++)
            await Bus.PublishAsync(Topics.Observations, "door", new() { TimeUs = time }, default);

        await stop.CancelAsync();
        stopped.SetResult();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => consuming);
        Assert.Equal([1, 2, 3], times);
    }
}

/// <summary>What a service may count on, whichever bus it is given.</summary>
public abstract class BusTests
{
    protected abstract IBus Bus { get; }

    protected abstract int Capacity { get; }

    [Fact]
    public async Task Each_group_gets_its_cameras_messages_in_order()
    {
        var first = TakeAsync("first", 2);
        var second = TakeAsync("second", 2);
        await Publish(9, "yard");
        await Publish(1);
        await Publish(2);

        Assert.Equal([1, 2], await first);
        Assert.Equal([1, 2], await second);
    }

    [Fact]
    public async Task Only_the_message_whose_handler_failed_is_delivered_again()
    {
        var failing = Bus.ConsumeAsync(
            Topics.Observations, "door", "group", seen => seen.TimeUs == 7 ? throw new IOException() : default, default);
        await Publish(6);
        await Publish(7);
        await Assert.ThrowsAsync<IOException>(() => failing);

        Assert.Equal([7], await TakeAsync("group", 1));
    }

    [Fact]
    public async Task A_full_queue_holds_the_publisher_and_loses_nothing()
    {
        TaskCompletionSource release = new(), reached = new();
        var taken = TakeAsync("group", Capacity + 1, () => reached.TrySetResult() ? release.Task : Task.CompletedTask);
        for (var time = 0; time < Capacity; time++)
            await Publish(time);
        await reached.Task;

        var held = Publish(Capacity);
        await Task.WhenAny(held, Task.Delay(300));
        Assert.False(held.IsCompleted);
        release.SetResult();

        Assert.Equal(Enumerable.Range(0, Capacity + 1).Select(time => (long)time), await taken);
    }

    [Fact]
    public async Task A_watcher_hears_what_is_new_and_holds_nobody_up()
    {
        using var stop = new CancellationTokenSource();
        ConcurrentQueue<long> heard = [];
        await Publish(-1);
        var watching = Bus.WatchAsync(
            Topics.Observations,
            "door",
            async seen =>
            {
                heard.Enqueue(seen.TimeUs);
                await Task.Delay(Timeout.Infinite, stop.Token);
            },
            stop.Token);
        await Eventually.TrueAsync(async () =>
        {
            await Publish(1);
            return !heard.IsEmpty;
        });

        for (var time = 0; time < Capacity + 10; time++)
            await Publish(time);

        Assert.Equal([1], heard);
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => watching);
    }

    protected Task Publish(long time, string camera = "door") =>
        Bus.PublishAsync(Topics.Observations, camera, new Observation { TimeUs = time }, default).AsTask();

    /// <param name="settles">Whether the message of this time may be acknowledged. Absent: each.</param>
    protected async Task<List<long>> TakeAsync(
        string group,
        int count,
        Func<Task>? before = null,
        Func<long, bool>? settles = null)
    {
        List<long> times = [];
        using var done = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Bus.ConsumeInStepsAsync(
            Topics.Observations,
            "door",
            group,
            async seen =>
            {
                await (before?.Invoke() ?? Task.CompletedTask);
                times.Add(seen.TimeUs);
                if (times.Count == count)
                    await done.CancelAsync();
                return settles?.Invoke(seen.TimeUs) ?? true;
            },
            done.Token));
        return times;
    }
}
