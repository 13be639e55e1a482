using Egret.ImageZmq;
using NetMQ;

namespace Egret.Hub.Sockets;

internal static class Frames
{
    // A frame up to this size is read, so that its sender can be told that it is too large. A larger one ends the connection.
    private const long LargestBytes = 8L * ImageZmqProtocol.MaxPayloadBytes;
    private const int MostKept = 8;
    private const int MostWaitingOfPeer = 16;

    public static T Limited<T>(this T socket)
        where T : NetMQSocket
    {
        socket.Options.MaxMsgSize = LargestBytes;
        socket.Options.ReceiveHighWatermark = MostWaitingOfPeer;
        return socket;
    }

    /// <summary>The first frames of the next message. Null if none comes in that time.</summary>
    public static List<byte[]>? Receive(this NetMQSocket socket, TimeSpan patience)
    {
        if (!socket.TryReceiveFrameBytes(patience, out var first, out var more))
            return null;
        List<byte[]> frames = [first];
        while (more && frames.Count < MostKept)
            frames.Add(socket.ReceiveFrameBytes(out more));
        while (more)
            socket.SkipFrame(out more);
        return frames;
    }
}
