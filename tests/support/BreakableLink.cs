using System.Net;
using System.Net.Sockets;

namespace Egret.Testing;

/// <summary>A way to a port on loopback that can be cut, with the connections that use it.</summary>
public sealed class BreakableLink(int target) : IDisposable
{
    private CancellationTokenSource? up;

    public int Port { get; } = Loopback.FreePort();

    public void Connect()
    {
        var listener = new TcpListener(IPAddress.Loopback, Port);
        listener.Start();
        up = new();
        up.Token.Register(listener.Dispose);
        _ = AcceptAsync(listener, up.Token);
    }

    public void Cut() => up?.Cancel();

    public void Dispose() => Cut();

    private async Task AcceptAsync(TcpListener listener, CancellationToken ct)
    {
        while (true)
            _ = CarryAsync(await listener.AcceptTcpClientAsync(ct), ct);
    }

    private async Task CarryAsync(TcpClient caller, CancellationToken ct)
    {
        using (caller)
        {
            using var server = new TcpClient();
            await server.ConnectAsync(IPAddress.Loopback, target, ct);
            var (near, far) = (caller.GetStream(), server.GetStream());
            await Task.WhenAny(near.CopyToAsync(far, ct), far.CopyToAsync(near, ct));
        }
    }
}
