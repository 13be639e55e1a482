using System.Buffers.Binary;
using Egret.Contracts;
using Egret.ImageZmq;
using Egret.Os;

namespace Egret.Edge.Sending;

/// <summary>One message on disk: a CRC-32C of both frames, the first one's length, and the two frames.</summary>
internal static class SpoolFile
{
    private const int LeadBytes = 8;

    public static long LengthOf(Message message) => (long)LeadBytes + message.Header.Length + message.Payload.Length;

    /// <param name="sync">Whether to wait until it would outlast a power cut.</param>
    public static void Write(string path, Message message, bool sync)
    {
        var lead = new byte[LeadBytes];
        BinaryPrimitives.WriteUInt32LittleEndian(lead, Checksum(message.Header, message.Payload));
        BinaryPrimitives.WriteInt32LittleEndian(lead.AsSpan(4), message.Header.Length);
        using var file = File.OpenHandle(path, FileMode.Create, FileAccess.Write);
        RandomAccess.Write(file, [lead, message.Header, message.Payload], 0);
        if (sync)
            Libc.Sync(file);
    }

    /// <returns>Null if it is damaged.</returns>
    public static (byte[] Header, byte[] Payload)? Read(string path)
    {
        using var file = File.OpenHandle(path);
        var (lead, length) = (new byte[LeadBytes], RandomAccess.GetLength(file));
        RandomAccess.Read(file, lead, 0);
        var headerLength = BinaryPrimitives.ReadInt32LittleEndian(lead.AsSpan(4));
        var payloadLength = length - LeadBytes - headerLength;
        if (headerLength is <= 0 or > ImageZmqProtocol.MaxHeaderBytes
            || payloadLength is < 0 or > 2 * ImageZmqProtocol.MaxPayloadBytes)
        {
            return null;
        }
        var (header, payload) = (new byte[headerLength], new byte[payloadLength]);
        RandomAccess.Read(file, [header, payload], LeadBytes);
        return Checksum(header, payload) == BinaryPrimitives.ReadUInt32LittleEndian(lead) ? (header, payload) : null;
    }

    private static uint Checksum(byte[] header, byte[] payload) => ~Crc32C.Append(Crc32C.Append(uint.MaxValue, header), payload);
}
