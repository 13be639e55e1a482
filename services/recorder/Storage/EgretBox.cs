using System.Buffers.Binary;
using Egret.Contracts;
using Egret.Media.Mp4;
using Google.Protobuf;

namespace Egret.Recorder.Storage;

/// <summary>
/// A <c>uuid</c> box, which players skip: a message, its CRC-32C, and the box's size again, so that the last box of a file
/// can be found from the end.
/// </summary>
internal sealed class EgretBox<T>(string uuid, MessageParser<T> parser)
    where T : class, IMessage<T>
{
    private const int HeadBytes = 24;
    private const int TailBytes = 8;

    private readonly byte[] type = [.. "uuid"u8, .. Guid.Parse(uuid).ToByteArray(bigEndian: true)];

    public ReadOnlyMemory<byte> Write(T message)
    {
        var body = message.ToByteArray();
        var size = HeadBytes + body.Length + TailBytes;
        return new BoxWriter(size).U32(size).Bytes(type).Bytes(body).U32(Checksum(body)).U32(size).Written;
    }

    /// <summary>Null unless the bytes are exactly such a box, undamaged.</summary>
    public T? Read(ReadOnlySpan<byte> box)
    {
        if (box.Length < HeadBytes + TailBytes || !box[4..].StartsWith(type))
            return null;
        var body = box[HeadBytes..^TailBytes];
        return BinaryPrimitives.ReadUInt32BigEndian(box[^TailBytes..]) == Checksum(body) ? parser.ParseFrom(body) : null;
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes) => ~Crc32C.Append(uint.MaxValue, bytes);
}
