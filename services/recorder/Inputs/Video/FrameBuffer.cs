using System.Buffers.Binary;

namespace Egret.Recorder.Inputs.Video;

/// <summary>The frame being put together. It is reused, and grows to the largest frame seen.</summary>
internal sealed class FrameBuffer
{
    public const int LargestFrame = 16 << 20;

    private byte[] bytes = new byte[16 << 10];

    public int Length { get; private set; }

    public Span<byte> Written => bytes.AsSpan(0, Length);

    public void Truncate(int length) => Length = length;

    public void Append(ReadOnlySpan<byte> data) => data.CopyTo(Extend(data.Length));

    public Span<byte> Extend(int count)
    {
        if (count > LargestFrame - Length)
            throw new InvalidDataException($"a frame is larger than {LargestFrame >> 20} MB");
        if (Length + count > bytes.Length)
            Array.Resize(ref bytes, Math.Min(LargestFrame, (Length + count) * 3 / 2));
        Length += count;
        return bytes.AsSpan(Length - count, count);
    }

    public void AppendNal(ReadOnlySpan<byte> nal)
    {
        if (nal.IsEmpty)
            return;
        BinaryPrimitives.WriteInt32BigEndian(Extend(4), nal.Length);
        Append(nal);
    }

    /// <summary>Appends one NAL unit, or several that are parted by start codes.</summary>
    public void AppendAnnexB(ReadOnlySpan<byte> units)
    {
        for (int next; (next = units.IndexOf<byte>([0, 0, 1])) >= 0; units = units[(next + 3)..])
            AppendNal(units[..next].TrimEnd((byte)0));
        AppendNal(units.TrimEnd((byte)0));
    }
}
