using System.Text;
using Egret.Config;
using Egret.Edge.Settings;
using Egret.ImageZmq;

namespace Egret.Edge.Sending;

/// <summary>Delivers the outbox, a message at a time, to the first hub that answers.</summary>
internal sealed class HubLink(NodeSettings node, HubOutbox outbox, Log log, TimeProvider clock)
{
    // A reply that takes longer is probably not coming, and a power cut would take what waits in memory.
    private static readonly TimeSpan SpoolAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ConnectWithin = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan TryFirstEvery = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan RoundPause = TimeSpan.FromSeconds(1);

    private readonly FaultLogger[] faults = [.. node.Hubs.Select(hub => log.About(hub.Place))];
    private string? lastRefusal;
    private Requester? requester;
    private int hub;
    private long switched;
    private int reported = -1;

    public void Run(LoopHeartbeat heartbeat, CancellationToken ct)
    {
        using var waking = ct.Register(outbox.Wake);
        try
        {
            for (; !ct.IsCancellationRequested; heartbeat.Beat())
            {
                if (outbox.Next(node.Patience) is { } message)
                    Deliver(message, ct);
            }
        }
        finally
        {
            requester?.Dispose();
        }
    }

    private void Deliver(Message message, CancellationToken ct)
    {
        if (hub > 0 && requester is { HasWorked: true } && clock.GetElapsedTime(switched) > TryFirstEvery)
            SwitchTo(0);
        requester ??= new(node.Hubs[hub]);
        // A connection that worked may just have gone stale, so its hub gets another try.
        var retry = requester.HasWorked;
        try
        {
            var reply = requester.Ask([message.Header, message.Payload], ConnectWithin, node.Patience, Waiting, ct);
            if (reply.AsSpan().StartsWith(ImageZmqProtocol.Busy))
            {
                retry = false;
                throw new EdgeException($"The hub cannot store now: {Quote(reply)}.");
            }

            if (reply.AsSpan().StartsWith(ImageZmqProtocol.Refused))
                Refused(Quote(reply));
            Delivered(message);
        }
        catch (EdgeException error)
        {
            faults[hub].Report($"{error.Message} Messages are kept until a hub answers.");
            outbox.GoOffline();
            SwitchTo(retry ? hub : (hub + 1) % node.Hubs.Count);
            if (hub == 0 && !retry)
                ct.WaitHandle.WaitOne(RoundPause);
        }
    }

    private static string Quote(byte[] reply) => ProblemList.Quote(Encoding.UTF8.GetString(reply));

    private void Refused(string refusal)
    {
        if (refusal != lastRefusal)
            log.Warn($"The hub said {refusal}. Such messages are dropped.");
        lastRefusal = refusal;
    }

    private void Delivered(Message message)
    {
        outbox.Delivered(message);
        faults[hub].Clear();
        if (reported != hub)
            log.Info($"Sending to {node.Hubs[hub].Url}.");
        reported = hub;
    }

    private void Waiting(TimeSpan taken)
    {
        if (taken > SpoolAfter)
            outbox.GoOffline();
    }

    private void SwitchTo(int index)
    {
        requester?.Dispose();
        (requester, hub, switched) = (null, index, clock.GetTimestamp());
    }
}
