using System.Buffers.Binary;

namespace Egret.Media.Video;

/// <summary>Walks the header of a JPEG, up to and including the start of its first scan.</summary>
public ref struct JpegSegments(ReadOnlySpan<byte> jpeg)
{
    public const byte BaselineFrame = 0xC0;
    public const byte HuffmanTables = 0xC4;
    public const byte StartOfScan = 0xDA;
    public const byte QuantizationTables = 0xDB;
    public const byte RestartInterval = 0xDD;

    public byte Marker { get; private set; }

    public ReadOnlySpan<byte> Body { get; private set; }

    /// <summary>What follows the current segment.</summary>
    public ReadOnlySpan<byte> Rest { get; private set; } = jpeg is [0xFF, 0xD8, ..] ? jpeg[2..] : [];

    public readonly bool IsFrameHeader => Marker is >= 0xC0 and <= 0xCF and not (HuffmanTables or 0xC8 or 0xCC);

    public static (int Width, int Height)? SizeOf(ReadOnlySpan<byte> jpeg)
    {
        for (var segments = new JpegSegments(jpeg); segments.MoveNext();)
        {
            if (segments is { IsFrameHeader: true, Body: { Length: >= 5 } body })
                return (BinaryPrimitives.ReadUInt16BigEndian(body[3..]), BinaryPrimitives.ReadUInt16BigEndian(body[1..]));
        }

        return null;
    }

    public bool MoveNext()
    {
        while (Rest is [0xFF, 0xFF, ..])
            Rest = Rest[1..];
        if (Marker == StartOfScan || Rest is not [0xFF, var marker, _, _, ..])
            return false;
        var length = BinaryPrimitives.ReadUInt16BigEndian(Rest[2..]);
        if (length < 2 || length > Rest.Length - 2)
            return false;
        Marker = marker;
        Body = Rest.Slice(4, length - 2);
        Rest = Rest[(2 + length)..];
        return true;
    }
}
