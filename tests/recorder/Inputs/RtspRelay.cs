using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Egret.Media.Rtsp;

namespace Egret.Recorder.Tests.Inputs;

/// <summary>Stands before a real server and spoils what passes, as a camera would.</summary>
internal sealed class RtspRelay : IDisposable
{
    public const int RtpStart = 4;

    private readonly TcpServer front;

    public RtspRelay(RtspServer server) => front = new((client, ct) => RelayAsync(client, server.Port, ct));

    public string Url => $"rtsp://127.0.0.1:{front.Port}/cam";

    /// <summary>
    /// Takes a packet with its interleaving header, whose second byte is the channel, and returns what to send.
    /// </summary>
    public Func<byte[], byte[]> OnPacket { get; set; } = packet => packet;

    /// <summary>Takes each line of a response, body included, and returns what to send.</summary>
    public Func<string, string> OnLine { get; init; } = line => line;

    /// <summary>An answer to give in place of the server's.</summary>
    public Func<string, string?> OnRequest { get; init; } = _ => null;

    public ConcurrentQueue<string> Requests { get; } = [];

    public void Dispose() => front.Dispose();

    private async Task RelayAsync(NetworkStream client, int port, CancellationToken ct)
    {
        using var server = new TcpClient();
        await server.ConnectAsync(IPAddress.Loopback, port, ct);
        var stream = server.GetStream();
        await Task.WhenAny(PassRequestsAsync(client, stream, ct), PassAnswersAsync(new BufferedStream(stream), client, ct));
    }

    private async Task PassRequestsAsync(Stream client, Stream server, CancellationToken ct)
    {
        while (true)
        {
            var request = await TcpServer.ReadHeadAsync(client, ct);
            Requests.Enqueue(request);
            var answer = OnRequest(request);
            await (answer is null ? server : client).WriteAsync(Encoding.Latin1.GetBytes(answer ?? request), ct);
        }
    }

    private async Task PassAnswersAsync(Stream server, Stream client, CancellationToken ct)
    {
        for (var start = new byte[RtpStart]; ;)
        {
            await server.ReadExactlyAsync(start, ct);
            if (start[0] == '$')
            {
                byte[] packet = [.. start, .. new byte[BinaryPrimitives.ReadUInt16BigEndian(start.AsSpan(2))]];
                await server.ReadExactlyAsync(packet.AsMemory(RtpStart), ct);
                await client.WriteAsync(OnPacket(packet), ct);
                continue;
            }

            var head = $"RTSP{await TcpServer.ReadHeadAsync(server, ct)}";
            RtspMessage.Parse(Encoding.Latin1.GetBytes(head), out var length);
            var body = new byte[length - head.Length];
            await server.ReadExactlyAsync(body, ct);
            var lines = head.Split("\r\n", StringSplitOptions.RemoveEmptyEntries).Select(OnLine).ToList();
            var headers = lines.Skip(1).Select(line => line.Split(": ", 2)).Where(parts => parts[0] != "Content-Length");
            var text = string.Join("\r\n", Encoding.Latin1.GetString(body).Split("\r\n").Select(OnLine));
            await client.WriteAsync(
                new RtspMessage(lines[0], headers.Select(parts => (parts[0], (string?)parts[1])), text).ToBytes(), ct);
        }
    }
}
