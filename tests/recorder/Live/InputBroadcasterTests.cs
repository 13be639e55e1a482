using Egret.Contracts;
using Egret.Recorder.Live;
using Google.Protobuf;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Recorder.Tests.Live;

public sealed class InputBroadcasterTests
{
    private static readonly ByteString Megabyte = ByteString.CopyFrom(new byte[1 << 20]);

    private readonly FakeTimeProvider clock = new();
    private readonly InputBroadcaster broadcaster = new();

    public InputBroadcasterTests() => broadcaster.Publish([new() { Format = new() }], TimeSpan.Zero);

    [Fact]
    public void A_newcomer_starts_at_the_last_keyframe()
    {
        Send("KppKp");

        Assert.Equal("FKp", Read(Attach()));
    }

    [Fact]
    public void A_group_too_large_to_keep_makes_a_newcomer_wait_for_the_next()
    {
        Send("K" + new string('p', InputBroadcaster.MostKeptBytes >> 20));
        var reader = Attach();
        Send("pKp");

        Assert.Equal("FKp", Read(reader));
    }

    [Fact]
    public void A_slow_reader_keeps_what_it_has_is_told_once_and_holds_up_nobody()
    {
        var (slow, other) = (Attach(megabytes: 4), Attach());

        Send("KppppKpp");
        Assert.Equal("FKpp!", Read(slow));
        Send("pKp");

        Assert.Equal(("FKp", "FKppppKpppKp"), (Read(slow), Read(other)));
    }

    [Fact]
    public void A_viewer_that_stops_reading_skips_to_the_present()
    {
        var viewer = Attach(wantsNewest: true);
        Send("Kpp");
        clock.Advance(TimeSpan.FromSeconds(11));
        Send("pKp");

        Assert.Equal("!FKp", Read(viewer));
    }

    [Theory]
    [InlineData(400, "p", false)]
    [InlineData(400, "K", true)]
    [InlineData(500, "p", true)]
    public void Packets_wait_for_the_readers_delay_but_a_keyframe_never(int waitedMs, string next, bool due)
    {
        var reader = Attach(delayMs: 500);
        Send("K");
        Read(reader);

        Send("p");
        clock.Advance(TimeSpan.FromMilliseconds(waitedMs));
        Send(next);

        Assert.Equal(due, reader.WaitAsync().AsTask().IsCompleted);
    }

    [Fact]
    public async Task A_cancelled_reader_still_gets_what_was_held()
    {
        var router = new LiveMediaRouter(clock);
        router.Route(new Dictionary<(string, InputRole), InputBroadcaster> { [("cam", InputRole.Record)] = broadcaster });
        using var stop = new CancellationTokenSource();
        var reading = router.ReadAsync(new() { Camera = "cam", MaxDelayMs = 1000 }, 64 << 20, stop.Token).ToListAsync();

        Send("Kpp");
        await stop.CancelAsync();

        Assert.Equal(4, (await reading).Sum(batch => batch.Items.Count));
    }

    private Subscription Attach(int megabytes = 64, bool wantsNewest = false, int delayMs = 0)
    {
        var reader = new Subscription(new() { MaxDelayMs = delayMs }, megabytes << 20, wantsNewest, clock);
        broadcaster.Attach(reader);
        return reader;
    }

    private void Send(string frames) => broadcaster.Publish(
        [.. frames.Select(kind => new MediaItem { Packet = new() { Keyframe = kind == 'K', Data = Megabyte } })], TimeSpan.Zero);

    private static string Read(Subscription reader)
    {
        var seen = "";
        static char Letter(MediaItem item) =>
            item.Format is not null ? 'F' : item.Packet is null ? '!' : item.Packet.Keyframe ? 'K' : 'p';
        while (reader.Take() is { } batch)
            seen += string.Concat(batch.Items.Select(Letter));
        return seen;
    }
}
