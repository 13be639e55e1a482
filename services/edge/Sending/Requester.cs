using System.Diagnostics;
using System.Net.Sockets;
using Egret.Edge.Settings;
using Egret.ImageZmq;
using NetMQ;
using NetMQ.Sockets;

namespace Egret.Edge.Sending;

/// <summary>A REQ socket that gives up. After a missing reply it is of no more use, and its owner makes another.</summary>
internal sealed class Requester : IDisposable
{
    private const int MostReplyBytes = 64 << 10;

    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(250);

    private readonly RequestSocket socket = new();
    private readonly Address address;
    private bool connecting;

    public Requester(Address address)
    {
        this.address = address;
        socket.Options.Linger = TimeSpan.Zero;
        socket.Options.MaxMsgSize = MostReplyBytes;
        socket.Options.IPv4Only = !address.Url.Contains('[');
        // Nothing is queued for a peer that is not there, so its absence shows at once.
        socket.Options.DelayAttachOnConnect = true;
        if (address.PublicKey is { } key)
            socket.UseCurve(key);
    }

    /// <summary>Whether it has ever had a reply.</summary>
    public bool HasWorked { get; private set; }

    /// <param name="waiting">Is told, every now and then, how long it has taken so far.</param>
    /// <exception cref="EdgeException">There is no connection, or no reply.</exception>
    public byte[] Ask(
        byte[][] frames, TimeSpan connectWithin, TimeSpan replyWithin, Action<TimeSpan>? waiting, CancellationToken ct)
    {
        var began = Stopwatch.GetTimestamp();
        void Until(Func<bool> done, TimeSpan limit, string otherwise)
        {
            for (var since = Stopwatch.GetTimestamp(); !done(); waiting?.Invoke(Stopwatch.GetElapsedTime(began)))
            {
                ct.ThrowIfCancellationRequested();
                if (Stopwatch.GetElapsedTime(since) >= limit)
                    throw new EdgeException(otherwise);
            }
        }

        try
        {
            if (!connecting)
                socket.Connect(address.Url);
            connecting = true;
            List<byte[]> reply = [];
            Until(() => socket.TrySendMultipartBytes(Slice, frames), connectWithin, $"{address.Url} cannot be reached.");
            Until(
                () => socket.TryReceiveMultipartBytes(Slice, ref reply),
                replyWithin,
                HasWorked
                    ? $"{address.Url} did not answer."
                    : $"{address.Url} did not answer. If it uses CURVE, check curve.hub_key.");
            HasWorked = true;
            return reply[0];
        }
        catch (Exception error) when (error is NetMQException or SocketException or ArgumentException)
        {
            throw new EdgeException($"{address.Url} cannot be reached: {error.Message}.");
        }
    }

    public void Dispose() => socket.Dispose();
}
