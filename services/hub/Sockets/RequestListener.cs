using System.Net;
using System.Net.Sockets;
using Egret.ImageZmq;
using Egret.Platform;
using NetMQ;
using NetMQ.Sockets;

namespace Egret.Hub.Sockets;

/// <summary>
/// Answers REQ senders. Where imagehub's REP socket has one request at a time, a ROUTER has them all, and replies in any order.
/// </summary>
internal sealed class RequestListener : IDisposable
{
    private const int MostInOneTurn = 64;

    // NetMQ hands this in for a peer that has gone.
    private static readonly byte[] Farewell = Guid.NewGuid().ToByteArray();

    private readonly RouterSocket socket = new RouterSocket().Limited();
    private readonly NetMQQueue<(List<byte[]> Envelope, byte[] Text)> replies = new();
    private readonly Lock gate = new();
    private readonly MessageParser parser;
    private readonly HubCounters counters;
    private bool disposed;

    /// <exception cref="UserErrorException">An address cannot be bound.</exception>
    public RequestListener(IReadOnlyList<IPEndPoint> addresses, string? secretKey, MessageParser parser, HubCounters counters)
    {
        (this.parser, this.counters) = (parser, counters);
        socket.Options.Linger = TimeSpan.FromSeconds(0.5);
        socket.Options.Backlog = 1000;
        socket.Options.RouterHandover = true;
        socket.Options.DisconnectMessage = Farewell;
        // A node that loses power closes nothing.
        socket.Options.TcpKeepalive = true;
        if (secretKey is not null)
            socket.ServeCurve(secretKey);
        foreach (var address in addresses)
            Bind(address);
    }

    /// <summary>Returns when <paramref name="until"/> has ended, and its last replies are on their way.</summary>
    public void Serve(Task until)
    {
        using var poller = new NetMQPoller { socket, replies };
        socket.ReceiveReady += (_, _) => Receive();
        replies.ReceiveReady += (_, _) => Reply();
        var check = new NetMQTimer(TimeSpan.FromSeconds(0.25));
        check.Elapsed += (_, _) =>
        {
            if (until.IsCompleted)
                poller.Stop();
        };
        poller.Add(check);
        poller.Run();
        Reply();
    }

    public void Dispose()
    {
        lock (gate)
            disposed = true;
        replies.Dispose();
        socket.Dispose();
    }

    private void Bind(IPEndPoint address)
    {
        try
        {
            socket.Options.IPv4Only = address.AddressFamily == AddressFamily.InterNetwork;
            socket.Bind($"tcp://{address}");
        }
        catch (Exception error) when (error is NetMQException or SocketException)
        {
            Dispose();
            var cause = error.GetBaseException().Message.TrimEnd('.').ToLowerInvariant();
            throw new UserErrorException(
                $"The hub cannot listen on {address}: {cause}. Stop what holds that port, or change hub.listen.");
        }
    }

    private void Receive()
    {
        for (var count = 0; count < MostInOneTurn && socket.Receive(TimeSpan.Zero) is { } frames; count++)
        {
            if (frames[^1].AsSpan().SequenceEqual(Farewell))
            {
                counters.CountDisconnect();
                continue;
            }

            // REQ ends its envelope with an empty frame. A DEALER may have none.
            var length = Math.Max(1, frames.FindIndex(frame => frame.Length == 0) + 1);
            var envelope = frames[..length];
            parser.TakeRequest(frames[length..], text =>
            {
                lock (gate)
                {
                    if (!disposed)
                        replies.Enqueue((envelope, text));
                }
            });
        }
    }

    // A ROUTER never waits: it drops what is meant for a peer that has gone, or reads nothing.
    private void Reply()
    {
        while (replies.TryDequeue(out var reply, TimeSpan.Zero))
        {
            reply.Envelope.ForEach(frame => socket.SendMoreFrame(frame));
            socket.SendFrame(reply.Text);
        }
    }
}
