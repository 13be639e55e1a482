namespace Egret.Recorder.Inputs;

/// <summary>Reads bit fields, most significant first. Reading past the end throws <see cref="InvalidDataException"/>.</summary>
internal ref struct BitReader(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> bytes = bytes;
    private int position;

    public readonly int Remaining => (bytes.Length * 8) - position;

    public bool Flag() => Bits(1) == 1;

    public int Bits(int count)
    {
        var start = position;
        Skip(count);
        var value = 0;
        for (var bit = start; bit < position; bit++)
            value = (value << 1) | ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1);
        return value;
    }

    public void Skip(int count) =>
        position += count <= Remaining ? count : throw new InvalidDataException("A header ends too early.");

    /// <summary>An unsigned Exp-Golomb number.</summary>
    public int Golomb()
    {
        var zeros = 0;
        while (!Flag())
        {
            if (++zeros > 30)
                throw new InvalidDataException("A header holds a number that is too large.");
        }

        return (1 << zeros) - 1 + Bits(zeros);
    }

    public int SignedGolomb()
    {
        var code = Golomb();
        return (code & 1) == 1 ? (code + 1) / 2 : -(code / 2);
    }

    public void SkipGolombs(int count)
    {
        for (; count > 0; count--)
            Golomb();
    }
}
