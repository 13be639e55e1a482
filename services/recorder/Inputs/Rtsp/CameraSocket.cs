using System.Net;
using System.Net.Sockets;

namespace Egret.Recorder.Inputs.Rtsp;

/// <summary>
/// A blocking TCP connection that lets the kernel gather data. A camera sends hundreds of packets a second; with a low-water
/// mark and a timeout, one read takes all that came in the meantime, and a burst still ends the wait before the window fills.
/// </summary>
internal sealed class CameraSocket(Socket socket, CancellationToken ct) : Stream
{
    private const int GatheredBytes = 256 << 10;
    private const int CancellationCheckMs = 250;

    private int patienceMs = -1;

    /// <summary>Called before each wait. Returns how long data may gather.</summary>
    public Func<TimeSpan> BeforeWaiting { get; set; } = () => TimeSpan.Zero;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    // Never asynchronously: that makes a socket non-blocking for good, and .NET then emulates blocking reads through its poller.
    public static CameraSocket Connect(string host, int port, CancellationToken ct)
    {
        var addresses = Dns.GetHostAddressesAsync(host, ct).GetAwaiter().GetResult();
        var failure = new SocketException((int)SocketError.HostNotFound);
        foreach (var address in addresses.OrderBy(address => address.AddressFamily))
        {
            var socket =
                new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, SendTimeout = 5000 };
            try
            {
                using (ct.Register(socket.Dispose))
                    socket.Connect(address, port);
                return new(socket, ct);
            }
            catch (SocketException error)
            {
                socket.Dispose();
                failure = error;
            }
        }

        throw failure;
    }

    public override int Read(Span<byte> buffer)
    {
        while (true)
        {
            ct.ThrowIfCancellationRequested();
            SetPatience((int)BeforeWaiting().TotalMilliseconds);
            var count = socket.Receive(buffer, SocketFlags.None, out var error);
            if (error is not (SocketError.TimedOut or SocketError.WouldBlock))
                return error == SocketError.Success ? count : throw new SocketException((int)error);
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Write(byte[] buffer, int offset, int count) => socket.Send(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        socket.Dispose();
        base.Dispose(disposing);
    }

    private void SetPatience(int ms)
    {
        if (ms == patienceMs)
            return;
        patienceMs = ms;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReceiveLowWater, ms > 0 ? GatheredBytes : 1);
        socket.ReceiveTimeout = ms > 0 ? ms : CancellationCheckMs;
    }
}
