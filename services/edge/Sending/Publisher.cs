using System.Net.Sockets;
using Egret.Edge.Settings;
using Egret.ImageZmq;
using NetMQ;
using NetMQ.Sockets;

namespace Egret.Edge.Sending;

/// <summary>
/// A PUB socket that knows whether anyone listens. A subscriber that falls behind loses messages, and holds up nobody.
/// </summary>
internal sealed class Publisher : IDisposable
{
    private const int MostSubscriptionBytes = 1024;

    private readonly XPublisherSocket socket = new();
    private readonly Lock gate = new();
    private int topics;

    /// <exception cref="EdgeException">The address cannot be listened on.</exception>
    public Publisher(Address address, int mostWaiting, string? secretKey)
    {
        socket.Options.Linger = TimeSpan.Zero;
        socket.Options.SendHighWatermark = mostWaiting;
        socket.Options.MaxMsgSize = MostSubscriptionBytes;
        socket.Options.IPv4Only = !address.Url.Contains('[');
        // Or a subscriber that lost its power would count for ever.
        socket.Options.TcpKeepalive = true;
        if (secretKey is not null)
            socket.ServeCurve(secretKey);
        try
        {
            socket.Bind(address.Url);
        }
        catch (Exception error) when (error is NetMQException or SocketException or ArgumentException)
        {
            socket.Dispose();
            var cause = error is AddressAlreadyInUseException ? "another program has the port" : error.Message;
            throw new EdgeException(
                $"{address.Place.File}:{address.Place.Line}: {address.Place.Key}: {address.Url} cannot be listened on: {cause}.");
        }
    }

    public bool HasSubscribers
    {
        get
        {
            lock (gate)
            {
                // A topic's first subscriber shows as a frame that starts with 1, and its last one's leaving with 0.
                while (!socket.IsDisposed && socket.TryReceiveFrameBytes(out var change))
                    topics = Math.Max(0, topics + change switch { [1, ..] => 1, [0, ..] => -1, _ => 0 });
                return topics > 0;
            }
        }
    }

    public void Send(byte[] first, byte[] second)
    {
        lock (gate)
        {
            if (HasSubscribers && !socket.IsDisposed)
                socket.SendMoreFrame(first).SendFrame(second);
        }
    }

    public void Dispose()
    {
        lock (gate)
            socket.Dispose();
    }
}
