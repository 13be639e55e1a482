using System.Buffers.Binary;
using System.Net.Sockets;
using Egret.Media.Rtsp;
using Egret.Platform;

namespace Egret.Gateway.Restream;

/// <summary>A client's connection: requests come in, and responses and packets go out, one writer at a time.</summary>
internal sealed class RtspClientConnection(Socket socket) : IDisposable
{
    private static readonly TimeSpan WriteLimit = TimeSpan.FromSeconds(30);

    private readonly NetworkStream stream = new(socket, ownsSocket: true) { Socket = { NoDelay = true } };
    private readonly ConcurrencyGate gate = new();
    private readonly byte[] buffer = new byte[RtspMessage.LargestHead + RtspMessage.LargestBody + 4];
    private int filled;

    /// <summary>Null once the client has hung up. Its RTCP reports are skipped.</summary>
    public async Task<RtspMessage?> ReadAsync(CancellationToken ct)
    {
        while (true)
        {
            RtspMessage? request = null;
            var length = filled < 4 ? int.MaxValue : 4 + BinaryPrimitives.ReadUInt16BigEndian(buffer.AsSpan(2));
            if (filled >= 4 && buffer[0] != '$')
                length = (request = RtspMessage.Parse(buffer.AsSpan(0, filled), out var used)) is null ? int.MaxValue : used;
            if (length <= filled)
            {
                buffer.AsSpan(length..filled).CopyTo(buffer);
                filled -= length;
                if (request is not null)
                    return request;
                continue;
            }

            var count = await stream.ReadAsync(buffer.AsMemory(filled), ct);
            if (count == 0)
                return null;
            filled += count;
        }
    }

    public async Task WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        try
        {
            var writing = stream.WriteAsync(bytes, ct);
            if (writing.IsCompleted)
                await writing;
            else
                await writing.AsTask().WaitAsync(WriteLimit, ct);
        }
        catch (TimeoutException error)
        {
            throw new IOException("The client has stopped reading.", error);
        }
    }

    public void Dispose() => stream.Dispose();
}
