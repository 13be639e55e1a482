using System.Buffers.Binary;

namespace Egret.Media.Video;

/// <summary>Walks length-prefixed NAL units. It stops at a length that runs past the end.</summary>
public ref struct NalUnits(ReadOnlySpan<byte> frame, int lengthSize = 4)
{
    private ReadOnlySpan<byte> rest = frame;

    public ReadOnlySpan<byte> Current { get; private set; }

    public readonly NalUnits GetEnumerator() => this;

    public bool MoveNext()
    {
        while (rest.Length > lengthSize)
        {
            var length = lengthSize switch
            {
                1 => rest[0],
                2 => BinaryPrimitives.ReadUInt16BigEndian(rest),
                _ => BinaryPrimitives.ReadUInt32BigEndian(rest),
            };
            if (length > rest.Length - lengthSize)
                return false;
            Current = rest.Slice(lengthSize, (int)length);
            rest = rest[(lengthSize + (int)length)..];
            if (length > 0)
                return true;
        }

        return false;
    }
}
