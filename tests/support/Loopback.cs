using System.Net;
using System.Net.Sockets;

namespace Egret.Testing;

public static class Loopback
{
    // Below the range that the kernel hands to outgoing connections and to listeners on port 0, which could
    // take a port before the program that it is meant for has started.
    private const int FirstPort = 10_000;
    private const int BlockSize = 100;
    private const int Blocks = 220;

    // Test processes run side by side, and a port may stay unbound for as long as its test runs. So each process takes
    // whole blocks of ports, and listens on the first of each to keep the other processes out.
    private static readonly List<Socket> Claims = [];

    private static int _last;

    /// <summary>A port that nothing listens on, and that no running test process has handed out before.</summary>
    public static int FreePort()
    {
        lock (Claims)
        {
            while (true)
            {
                _last = Claims.Count == 0 || (_last + 1) % BlockSize == 0 ? ClaimBlock() + 1 : _last + 1;
                using var probe = TryBind(_last, listen: false);
                if (probe is not null)
                    return _last;
            }
        }
    }

    public static async Task<bool> IsListeningAsync(int port)
    {
        using var client = new TcpClient();
        try
        {
            await client.ConnectAsync(IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    private static int ClaimBlock()
    {
        foreach (var port in Enumerable.Range(0, Blocks).Select(block => FirstPort + (block * BlockSize)).Shuffle())
        {
            if (TryBind(port, listen: true) is not { } claim)
                continue;
            Claims.Add(claim);
            return port;
        }

        throw new InvalidOperationException("Every block of ports is taken.");
    }

    private static Socket? TryBind(int port, bool listen)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
            if (listen)
                socket.Listen();
            return socket;
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            socket.Dispose();
            return null;
        }
    }
}
