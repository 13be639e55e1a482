using System.Text;
using Egret.Edge.Sending;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Edge.Tests;

public sealed class HubOutboxTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly FakeTimeProvider clock = new();
    private readonly StringWriter log = new();
    private Spool? spool;

    private string[] Spooled => Directory.GetFiles(folder.Root, "*.msg");

    [Fact]
    public void Nothing_touches_the_disk_while_a_hub_answers()
    {
        var outbox = Add(Open(), "E1 P1");

        Assert.Empty(Spooled);
        Assert.Equal("E1 P1", Drain(outbox));
    }

    [Fact]
    public void What_waited_outlasts_the_program_and_comes_before_what_is_new()
    {
        var first = Add(Open(), "E1 F1 P1");
        first.GoOffline();
        Add(first, "E2");

        Assert.Equal("E1 P1 E2 E3", Drain(Add(Open(), "E3")));
        Assert.Empty(Spooled);
    }

    [Fact]
    public void A_full_spool_gives_up_frames_then_pictures_then_the_oldest_events()
    {
        var outbox = Open(blocks: 4);
        outbox.GoOffline();

        Add(outbox, "E1 P1 S1 P2 E2");
        Assert.Equal(["1.3", "2.2", "4.2", "5.3"], Spooled.Order().Select(path => path[^7..^4]));
        Add(outbox, "E3 E4 E5");

        Assert.Equal("E2 E3 E4 E5", Drain(outbox));
        Assert.Contains("4 messages were dropped", log.ToString());
    }

    [Fact]
    public void A_full_queue_drops_continuous_frames_and_moves_events_to_the_disk() =>
        Assert.Equal("E1 P1 P2 E2", Drain(Add(Open(mostWaiting: 2, queuesFrames: true), "E1 S1 P1 S2 P2 E2")));

    [Theory]
    [InlineData(false, "S1 S2")]
    [InlineData(true, "S1 S2 S3")]
    public void Without_send_threading_only_one_frame_waits_behind_the_one_being_sent(bool queuesFrames, string sent)
    {
        var outbox = Add(Open(queuesFrames: queuesFrames), "S1");
        outbox.Next(TimeSpan.Zero);

        Assert.Equal(sent, Drain(Add(outbox, "S2 S3")));
    }

    [Fact]
    public void One_continuous_frame_a_second_is_spooled()
    {
        var outbox = Open();
        outbox.GoOffline();

        Add(outbox, "S1 S2");
        clock.Advance(TimeSpan.FromSeconds(1));

        Assert.Equal("S1 S3", Drain(Add(outbox, "S3 S4")));
    }

    [Fact]
    public void Files_that_a_power_cut_damaged_cost_only_their_own_messages()
    {
        Add(Open(), "E1 E2 E3 E4").Dispose();
        var files = Spooled.Order().ToList();
        File.WriteAllBytes(files[0], []);
        File.WriteAllBytes(files[2], [.. File.ReadAllBytes(files[2])[..^1], 7]);
        folder.Write("notes.msg", "");

        Assert.Equal("E2 E4", Drain(Open()));
    }

    [Fact]
    public void Messages_wait_in_memory_when_the_disk_fails()
    {
        var outbox = Open(subfolder: "gone");
        Directory.Delete(folder.PathOf("gone"), recursive: true);
        outbox.GoOffline();

        Assert.Equal("E1 E2", Drain(Add(outbox, "E1 E2")));
        Assert.Contains("Messages wait in memory", log.ToString());
    }

    [Fact]
    public void Two_nodes_cannot_share_a_spool()
    {
        Open();

        Assert.Contains("--data", Assert.Throws<EdgeException>(() => new Spool(folder.Root, 1, new(log, clock))).Message);
    }

    public void Dispose()
    {
        spool?.Dispose();
        folder.Dispose();
        log.Dispose();
    }

    /// <summary>Each name starts with the first letter of its priority.</summary>
    private static HubOutbox Add(HubOutbox outbox, string names)
    {
        foreach (var name in names.Split(' '))
        {
            outbox.Add(
                new(Encoding.ASCII.GetBytes(name), new byte[100], (MessagePriority)"FSPE".IndexOf(name[0])) { View = "yard" });
        }
        return outbox;
    }

    private static string Drain(HubOutbox outbox)
    {
        List<string> names = [];
        while (outbox.Next(TimeSpan.Zero) is { } message)
        {
            names.Add(Encoding.ASCII.GetString(message.Header));
            outbox.Delivered(message);
        }

        return string.Join(' ', names);
    }

    private HubOutbox Open(int blocks = 100, int mostWaiting = 50, bool queuesFrames = false, string subfolder = "")
    {
        spool?.Dispose();
        spool = new(folder.PathOf(subfolder), blocks * 4096, new(log, clock));
        return new(spool, mostWaiting, queuesFrames, clock);
    }
}
