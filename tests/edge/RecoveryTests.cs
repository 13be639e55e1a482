using System.Net.Sockets;
using Egret.Edge.Sending;
using Microsoft.Extensions.Time.Testing;
using static Egret.Edge.Tests.RunningNode;

namespace Egret.Edge.Tests;

public sealed class RecoveryTests
{
    private readonly Log log = new(TextWriter.Null, TimeProvider.System);

    [Fact, Slow]
    public async Task The_first_hub_gets_the_node_back_when_it_returns()
    {
        var (firstPort, secondPort, clock) = (Loopback.FreePort(), Loopback.FreePort(), new FakeTimeProvider());
        using var second = ZmqReceiver.Hub(secondPort);
        var outbox = new HubOutbox(new("", 0, log), 50, false, clock);
        var sender = new MessageSender(sendsRaw: true, 95, outbox, null, clock);
        using var workers = new Workers(log);
        workers.Start(
            "link", TimeSpan.Zero, new HubLink(Files.Good($"node: Barn\n{Hubs(firstPort, secondPort)}"), outbox, log, clock).Run);
        sender.Event(new("Barn", "", "early"));
        await second.FirstAsync(message => message.Text == "Barn|early");

        using var first = ZmqReceiver.Hub(firstPort);

        await Eventually.TrueAsync(() =>
        {
            clock.Advance(TimeSpan.FromMinutes(2));
            sender.Event(new("Barn", "", "late"));
            return first.Messages.Any(message => message.Text == "Barn|late");
        });
    }

    [Fact]
    public async Task A_loop_that_stops_beating_is_found_and_one_that_throws_is_noticed()
    {
        using var workers = new Workers(log);
        workers.Repeat("slow but sound", TimeSpan.FromHours(1), _ => { });
        Assert.Null(workers.Stalled(TimeSpan.Zero));

        workers.Start("stuck", TimeSpan.Zero, (_, ct) => ct.WaitHandle.WaitOne());
        workers.Start("broken", TimeSpan.FromHours(1), (_, _) => throw new InvalidOperationException());

        await Eventually.TrueAsync(() => workers.Stalled(TimeSpan.Zero) == "stuck" && workers.HasFailed);
    }

    [Fact, Slow]
    public async Task A_peer_that_speaks_nonsense_holds_up_no_subscriber()
    {
        var port = Loopback.FreePort();
        using var node = new RunningNode($"node: {{name: Barn, publish: 'tcp://127.0.0.1:{port}'}}\n{LightCamera}");
        await node.LogsAsync("has started");
        byte[] greeting = [0xFF, .. new byte[8], 0x7F, 3, 0, .. "NULL"u8, .. new byte[48]];

        foreach (var tail in (byte[][])
        [
            [4, 0], [4, 1, 200], [4, 8, 5, .. "READY"u8, 99, 1], [2, .. Enumerable.Repeat((byte)0x7F, 8)],
        ])
        {
            using var peer = new TcpClient("127.0.0.1", port);
            await peer.GetStream().WriteAsync((byte[])[.. greeting, .. tail]);
            // The node has read it by the time that it greets back or hangs up. Either will do.
            _ = await Record.ExceptionAsync(async () => await peer.GetStream().ReadExactlyAsync(new byte[greeting.Length]));
        }

        using var subscriber = ZmqReceiver.Subscriber(port);
        await subscriber.FirstAsync(message => message.Text == "Barn loft|jpg");
    }

    [Fact, Slow]
    public async Task A_port_that_is_taken_names_its_key()
    {
        var port = Loopback.FreePort();
        using var other = new TcpListener(System.Net.IPAddress.Loopback, port);
        other.Start();
        using var node = new RunningNode($"node: {{name: Barn, publish: 'tcp://127.0.0.1:{port}'}}");

        Assert.Equal(1, await node.Process.WaitForExitAsync());
        Assert.Contains("imagenode.yaml:1: node.publish:", node.Process.Errors);
    }
}
