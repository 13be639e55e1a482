using System.Net;
using System.Net.Sockets;

namespace Egret.Testing;

public static class Loopback
{
    // Below the range that the kernel hands to outgoing connections and to listeners on port 0, which could
    // take a port before the program that it is meant for has started.
    private const int FirstPort = 10_000;
    private const int Ports = 22_000;

    private static int _next = Random.Shared.Next(Ports);

    /// <summary>A port that nothing listened on a moment ago, and that this process has not handed out before.</summary>
    public static int FreePort()
    {
        for (var tried = 0; ; tried++)
        {
            var port = FirstPort + (Interlocked.Increment(ref _next) % Ports);
            using var listener = new TcpListener(IPAddress.Loopback, port);
            try
            {
                listener.Start();
                return port;
            }
            catch (SocketException) when (tried < 100)
            {
                // Taken: try the next.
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
}
