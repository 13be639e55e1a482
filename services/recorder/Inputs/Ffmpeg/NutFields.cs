using Egret.Recorder.Inputs.Video;

namespace Egret.Recorder.Inputs.Ffmpeg;

/// <summary>NUT's field types. The end of the stream throws <see cref="EndOfStreamException"/>.</summary>
internal sealed class NutFields(Stream stream)
{
    public byte Byte() => stream.ReadByte() is >= 0 and var value ? (byte)value : throw new EndOfStreamException();

    public void Fill(Span<byte> bytes) => stream.ReadExactly(bytes);

    public byte[] Bytes(int count)
    {
        var bytes = new byte[count];
        Fill(bytes);
        return bytes;
    }

    public byte[] SizedBytes() => Bytes(Count());

    public long Number()
    {
        for (long value = 0; ;)
        {
            var next = Byte();
            value = (value << 7) | (next & 0x7FL);
            if (next < 0x80)
                return value;
        }
    }

    public long SignedNumber()
    {
        var code = Number() + 1;
        return (code & 1) == 1 ? -(code >> 1) : code >> 1;
    }

    public int Count() => Number() is >= 0 and <= FrameBuffer.LargestFrame and var count
        ? (int)count
        : throw new InvalidDataException($"a frame is larger than {FrameBuffer.LargestFrame >> 20} MB");

    public void SkipNumbers(int count)
    {
        for (; count > 0; count--)
            Number();
    }
}
