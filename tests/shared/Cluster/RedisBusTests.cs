using System.Diagnostics.Metrics;
using Egret.Cluster.Bus;
using Egret.Platform.Bus;
using Microsoft.Extensions.Logging;

namespace Egret.Cluster.Tests;

[Slow]
public sealed class RedisBusTests : BusTests, IAsyncLifetime, IDisposable
{
    private const string Stream = "egret:observations:door";

    private readonly LogLines log = new();
    private RedisServer redis = null!;
    private RedisBus bus = null!;

    protected override IBus Bus => bus;

    protected override int Capacity => 100;

    public async ValueTask InitializeAsync()
    {
        redis = await RedisServer.StartAsync();
        bus = Connect(TimeSpan.FromMinutes(5));
    }

    [Fact]
    public async Task A_successor_gets_all_that_came_after_the_last_saved_step()
    {
        for (var time = 1; time <= 5; time++)
            await Publish(time);
        await TakeAsync("group", 4, settles: time => time == 2);

        Assert.Equal([3, 4, 5], await TakeAsync("group", 3));
    }

    [Fact]
    public async Task What_a_deposed_consumer_takes_is_not_lost_to_its_successor()
    {
        TaskCompletionSource release = new(), reached = new();
        var successor = TakeAsync("group", 3, () => reached.TrySetResult() ? release.Task : Task.CompletedTask);
        await Publish(1);
        await reached.Task;
        await Publish(2);
        await TakeAsync("group", 2, settles: _ => false);
        await Publish(3);
        release.SetResult();

        Assert.Equal([1, 2, 3], await successor);
    }

    [Fact]
    public async Task A_message_that_cannot_be_parsed_is_set_aside_and_counted()
    {
        var counted = 0L;
        using var listener = new MeterListener();
        listener.SetMeasurementEventCallback<long>((_, count, _, _) => Interlocked.Add(ref counted, count));
        listener.EnableMeasurementEvents(ClusterMetrics.SetAside);
        await Publish(1);
        await redis.AskAsync("XADD", Stream, "*", "body", "\u007f is no protobuf");
        await redis.AskAsync("XADD", Stream, "*", "other", "field");
        await Publish(2);

        Assert.Equal([1, 2], await TakeAsync("group", 2));
        Assert.Equal(2, counted);
        await Eventually.TrueAsync(async () => await redis.AskAsync("XLEN", "egret:set-aside") == "2");
        await Eventually.TrueAsync(async () => await redis.AskAsync("XPENDING", Stream, "group") == "0");
    }

    [Fact]
    public async Task Old_messages_are_trimmed_only_once_every_group_has_acknowledged_them()
    {
        for (var id = 1; id <= 3; id++)
            await redis.AskAsync("XADD", Stream, $"{id}-0", "body", $"\u0010{(char)id}");
        await TakeAsync("quick", 3);
        await TakeAsync("slow", 3, settles: time => time == 1);

        for (var time = 0; time < 64; time++)
            await Publish(100);

        Assert.StartsWith("2-0", await redis.AskAsync("XRANGE", Stream, "-", "+", "COUNT", "1"));
        Assert.Equal([2, 3], await TakeAsync("slow", 2));
    }

    [Fact]
    public async Task A_group_that_has_long_been_silent_does_not_stop_a_full_stream()
    {
        bus.Dispose();
        bus = Connect(abandonedAfter: TimeSpan.FromMilliseconds(50));
        await Publish(0);
        await TakeAsync("retired", 1);

        for (var time = 1; time < 2 * Capacity; time++)
            await Publish(time);

        Assert.Empty(await redis.AskAsync("XINFO", "GROUPS", Stream));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Both_ends_carry_on_by_themselves_after_an_outage(bool backEmpty)
    {
        var taken = TakeAsync("group", 3);
        await Publish(1);
        await Eventually.TrueAsync(async () => (await redis.AskAsync("XINFO", "GROUPS", Stream)).Contains("entries-read\n1")
            && await redis.AskAsync("XPENDING", Stream, "group") == "0");

        await redis.StopAsync();
        var waiting = Publish(2);
        await log.HasAsync("cannot be reached");
        await redis.StartAgainAsync(backEmpty);
        await waiting;
        await Publish(3);

        Assert.Equal([1, 2, 3], await taken);
    }

    [Fact]
    public async Task A_wrong_password_is_named_as_the_cause_and_not_shown()
    {
        bus.Dispose();
        bus = Connect(TimeSpan.Zero, "hunter2");
        using var stop = new CancellationTokenSource();

        var waiting = bus.PublishAsync(Topics.Observations, "door", new(), stop.Token).AsTask();

        await log.HasAsync("refused the login");
        Assert.Empty(log.With("hunter2"));
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
    }

    public ValueTask DisposeAsync()
    {
        Dispose();
        return default;
    }

    public void Dispose()
    {
        bus?.Dispose();
        redis?.Dispose();
        (bus, redis) = (null!, null!);
        log.Dispose();
    }

    private RedisBus Connect(TimeSpan abandonedAfter, string? password = null) =>
        new(RedisAddress.Parse(redis.Url, password), TimeProvider.System, new Logger<RedisBus>(new LoggerFactory([log])))
        {
            Capacity = Capacity,
            AbandonedAfter = abandonedAfter,
        };
}
