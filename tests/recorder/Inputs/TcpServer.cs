using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Egret.Recorder.Tests.Inputs;

/// <summary>
/// Serves each connection on loopback with a test's own code, for behaviour that no real server can be asked for.
/// </summary>
internal sealed class TcpServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource stop = new();

    public TcpServer(Func<NetworkStream, CancellationToken, Task> serve)
    {
        listener.Start();
        Port = ((IPEndPoint)listener.LocalEndpoint).Port;
        _ = AcceptAsync(serve, stop.Token);
    }

    public int Port { get; }

    /// <summary>Gives one answer to a request's head, and hangs up.</summary>
    public static TcpServer Answering(Func<string, string> answer) =>
        new(async (client, ct) => await client.WriteAsync(Encoding.Latin1.GetBytes(answer(await ReadHeadAsync(client, ct))), ct));

    public static async Task<string> ReadHeadAsync(Stream stream, CancellationToken ct)
    {
        var head = "";
        for (var next = new byte[1]; !head.EndsWith("\r\n\r\n", StringComparison.Ordinal); head += (char)next[0])
            await stream.ReadExactlyAsync(next, ct);
        return head;
    }

    public void Dispose()
    {
        stop.Cancel();
        listener.Dispose();
        stop.Dispose();
    }

    private async Task AcceptAsync(Func<NetworkStream, CancellationToken, Task> serve, CancellationToken ct)
    {
        while (true)
        {
            var client = await listener.AcceptTcpClientAsync(ct);
            _ = serve(client.GetStream(), ct).ContinueWith(_ => client.Dispose(), TaskScheduler.Default);
        }
    }
}
