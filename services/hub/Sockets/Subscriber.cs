using System.Net;
using System.Net.Sockets;
using Egret.Config;
using Egret.Hub.Nodes;
using Egret.ImageZmq;
using Egret.Platform;
using NetMQ.Sockets;

namespace Egret.Hub.Sockets;

/// <summary>Reads every publisher as fast as it sends, so that no backlog can gather in the socket.</summary>
internal sealed class Subscriber(
    HubConfig settings, NodeRegistry registry, MessageParser parser, HubCounters counters, TimeProvider clock)
{
    private const string Part = "subscriptions";
    private static readonly TimeSpan ResolveEvery = TimeSpan.FromSeconds(30);

    private readonly WakeSignal wakeup = new(clock);
    private volatile Dictionary<string, IPEndPoint> wanted = [];

    /// <summary>A greeting may have come.</summary>
    public void Wake() => wakeup.Set();

    /// <summary>Looks up the publishers' names, here because NetMQ would do it once only, and stop reading meanwhile.</summary>
    public async Task ResolveAsync(CancellationToken ct)
    {
        List<string> resolved = [];
        for (var resolvedAt = clock.GetTimestamp(); ; await wakeup.WaitAsync(ResolveEvery / 6, ct))
        {
            var addresses = settings.Subscribe.Union(settings.FollowOutposts ? registry.Publishers() : []).ToList();
            if (addresses.SequenceEqual(resolved) && clock.GetElapsedTime(resolvedAt) < ResolveEvery)
                continue;
            var found = await Task.WhenAll(addresses.Select(async address =>
                (Address: address, EndPoint: await FindAsync(address, ct) ?? wanted.GetValueOrDefault(address))));
            wanted = found.Where(each => each.EndPoint is not null).ToDictionary(each => each.Address, each => each.EndPoint!);
            (resolved, resolvedAt) = (addresses, clock.GetTimestamp());
            var lost = addresses.Find(address => !wanted.ContainsKey(address));
            counters.Report(Part, lost is null ? null : $"The hub finds no usable address for the publisher {lost}.");
        }
    }

    public void Serve(Task until)
    {
        using var socket = new SubscriberSocket().Limited();
        socket.Options.Linger = TimeSpan.Zero;
        socket.Options.ReconnectIntervalMax = TimeSpan.FromSeconds(2);
        // A subscriber sends nothing, so without these it would never learn that its publisher lost power.
        socket.Options.HeartbeatInterval = TimeSpan.FromSeconds(10);
        socket.Options.HeartbeatTimeout = TimeSpan.FromSeconds(20);
        if (settings.Curve.PublisherKey is { } key)
            socket.UseCurve(key.Reveal());
        socket.SubscribeToAnyTopic();
        for (Dictionary<string, IPEndPoint> connected = []; !until.IsCompleted;)
        {
            if (wanted is var next && next != connected)
            {
                Reconnect(socket, connected.Values, next.Values);
                connected = next;
            }

            if (socket.Receive(TimeSpan.FromSeconds(0.25)) is { } frames)
                parser.TakePublished(frames);
        }
    }

    private static void Reconnect(SubscriberSocket socket, ICollection<IPEndPoint> before, ICollection<IPEndPoint> after)
    {
        foreach (var address in before.Except(after))
            socket.Disconnect($"tcp://{address}");
        foreach (var address in after.Except(before))
        {
            socket.Options.IPv4Only = address.AddressFamily == AddressFamily.InterNetwork;
            socket.Connect($"tcp://{address}");
        }
    }

    private async Task<IPEndPoint?> FindAsync(string address, CancellationToken ct)
    {
        // A greeting comes from the network, and must not point the hub at a cloud's link-local services.
        bool IsAllowed(IPAddress found) => settings.Subscribe.Contains(address)
            || !(found.IsIPv6LinkLocal || found.IsIPv4MappedToIPv6 || found.GetAddressBytes() is [169, 254, _, _]);
        try
        {
            var url = new Uri(address);
            var found = await Dns.GetHostAddressesAsync(url.IdnHost, ct);
            return found.Where(IsAllowed).MinBy(each => each.AddressFamily) is { } best ? new(best, url.Port) : null;
        }
        catch (Exception error) when (error is SocketException or ArgumentException or UriFormatException)
        {
            return null;
        }
    }
}
