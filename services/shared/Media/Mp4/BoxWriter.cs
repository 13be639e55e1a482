using System.Buffers.Binary;
using System.Text;

namespace Egret.Media.Mp4;

/// <summary>Writes the nested, big-endian boxes of ISO/IEC 14496-12.</summary>
public sealed class BoxWriter(int capacity = 1024)
{
    private readonly Stack<(int At, long Position)> open = new();
    private byte[] buffer = new byte[capacity];
    private int length;

    /// <summary>The offset of the next byte in the finished file, which counts the holes.</summary>
    public long Position { get; private set; }

    /// <summary>What was written, without the holes.</summary>
    public Memory<byte> Written => buffer.AsMemory(0, length);

    public BoxWriter Begin(string type)
    {
        open.Push((length, Position));
        return U32(0).Text(type);
    }

    public BoxWriter Begin(string type, int version, int flags) => Begin(type).U32((version << 24) | flags);

    public BoxWriter End()
    {
        var (at, position) = open.Pop();
        BinaryPrimitives.WriteUInt32BigEndian(buffer.AsSpan(at), checked((uint)(Position - position)));
        return this;
    }

    /// <summary>Counts bytes that the caller will splice in at this place.</summary>
    public void Hole(long bytes) => Position += bytes;

    public BoxWriter U8(int value) => Bytes([(byte)value]);

    public BoxWriter U16(int value) => Bytes([(byte)(value >> 8), (byte)value]);

    public BoxWriter U32(long value)
    {
        BinaryPrimitives.WriteUInt32BigEndian(Take(4), (uint)value);
        return this;
    }

    public BoxWriter U64(long value)
    {
        BinaryPrimitives.WriteInt64BigEndian(Take(8), value);
        return this;
    }

    public BoxWriter Zeros(int count)
    {
        Take(count);
        return this;
    }

    public BoxWriter Text(string ascii)
    {
        Encoding.ASCII.GetBytes(ascii, Take(ascii.Length));
        return this;
    }

    public BoxWriter Bytes(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Take(bytes.Length));
        return this;
    }

    private Span<byte> Take(int count)
    {
        if (length + count > buffer.Length)
            Array.Resize(ref buffer, Math.Max(length + count, buffer.Length * 2));
        length += count;
        Position += count;
        return buffer.AsSpan(length - count, count);
    }
}
