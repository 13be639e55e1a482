namespace Egret.Decoder.Sleep;

/// <summary>The median size of the last few packets of one kind, and how far from it is usual.</summary>
internal sealed class UsualSize
{
    private const int Remembered = 15, Enough = 3;

    // The median deviation is two thirds of a standard one, so about one packet in fifty is further out by chance.
    private const int Deviations = 4;
    private const int LeastMarginBytes = 24;

    private readonly int[] sizes = new int[Remembered];
    private long count;

    public int Median { get; private set; }

    public int Margin { get; private set; }

    public bool IsKnown => count >= Enough;

    public void Add(int size)
    {
        sizes[count++ % Remembered] = size;
        Span<int> sorted = stackalloc int[(int)Math.Min(count, Remembered)];
        sizes.AsSpan(0, sorted.Length).CopyTo(sorted);
        sorted.Sort();
        Median = sorted[sorted.Length / 2];
        foreach (ref var each in sorted)
            each = Math.Abs(each - Median);
        sorted.Sort();
        Margin = (Deviations * sorted[sorted.Length / 2]) + LeastMarginBytes;
    }
}
