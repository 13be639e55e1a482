using System.Buffers;
using System.Buffers.Binary;
using Egret.Media.Rtsp;

namespace Egret.Recorder.Inputs.Rtsp;

/// <summary>Parts what a camera sends into RTSP messages and interleaved packets (RFC 2326, section 10.12).</summary>
internal sealed class RtspWire(Stream stream, Action onData)
{
    private const int MostStrayBytes = 1 << 20;
    private static readonly SearchValues<byte> Starts = SearchValues.Create("$R"u8);

    private readonly byte[] buffer = new byte[384 << 10];
    private int start;
    private int end;
    private int strayBytes;

    /// <summary>Null until tracks are set up, while nothing but a response can come.</summary>
    public Action<int, ReadOnlySpan<byte>>? OnPacket { get; set; }

    public void Send(RtspMessage message) => stream.Write(message.ToBytes());

    /// <summary>Hands on packets until a response comes.</summary>
    public RtspMessage ReadResponse()
    {
        while (true)
        {
            var rest = buffer.AsSpan(start, end - start);
            if (rest.Length < 6)
            {
                Fill();
            }
            else if (OnPacket is not null && rest is [(byte)'$', _, _, _, >= 0x80 and < 0xC0, ..])
            {
                var length = 4 + BinaryPrimitives.ReadUInt16BigEndian(rest[2..]);
                if (length > rest.Length)
                {
                    Fill();
                    continue;
                }

                (start, strayBytes) = (start + length, 0);
                OnPacket(rest[1], rest[4..length]);
            }
            else if (!rest.StartsWith("RTSP/"u8))
            {
                Skip(rest);
            }
            else if (RtspMessage.Parse(rest, out var length) is { } response)
            {
                start += length;
                return response;
            }
            else
            {
                Fill();
            }
        }
    }

    // A camera whose send buffer overflows cuts a packet short, and some send requests of their own.
    private void Skip(ReadOnlySpan<byte> rest)
    {
        if (OnPacket is null && rest[0] > ' ')
            throw new InvalidDataException("the answer is not RTSP");
        var count = OnPacket is null ? 1 : rest[1..].IndexOfAny(Starts) is >= 0 and var next ? next + 1 : rest.Length;
        start += count;
        if ((strayBytes += count) > MostStrayBytes)
            throw new InvalidDataException("what arrives is not RTP");
    }

    private void Fill()
    {
        buffer.AsSpan(start, end - start).CopyTo(buffer);
        (start, end) = (0, end - start);
        var count = stream.Read(buffer.AsSpan(end));
        end += count > 0 ? count : throw InputException.Closed();
        onData();
    }
}
