using Egret.Platform;

namespace Egret.Doods.Api;

/// <summary>Bytes from outside, whose memory is accounted for before it is taken.</summary>
internal sealed class Upload : IDisposable
{
    public const int MaxBytes = 32 << 20;

    private const int FirstBytes = 64 << 10;

    // A length that is only claimed gets no more than this in advance.
    private const int TrustedBytes = 1 << 20;

    private readonly Action<int> account;
    private readonly int expected;
    private byte[] buffer = [];
    private int length;

    /// <param name="account">Is told each change in size, and throws if there is no room.</param>
    public Upload(long? declared, Action<int> account) =>
        (this.account, expected) = (account, declared > MaxBytes ? throw TooLarge() : (int)(declared ?? MaxBytes));

    public Memory<byte> Bytes => buffer.AsMemory(0, length);

    /// <summary>Where the next bytes go. <see cref="Advance"/> says how many came.</summary>
    public Memory<byte> Room()
    {
        if (length == buffer.Length)
        {
            // One byte more, in which to find the end.
            var wanted = length > 0 ? 4 * length : expected < MaxBytes ? TrustedBytes : FirstBytes;
            var size = Math.Min(wanted, (length <= expected ? expected : MaxBytes) + 1);
            account(size - length);
            var larger = GC.AllocateUninitializedArray<byte>(size);
            Bytes.CopyTo(larger);
            buffer = larger;
        }

        return buffer.AsMemory(length);
    }

    public void Advance(int count) => length += length + count <= MaxBytes ? count : throw TooLarge();

    /// <summary>For the few bytes that were read to tell what is coming.</summary>
    public void Append(ReadOnlySpan<byte> start)
    {
        start.CopyTo(Room().Span);
        Advance(start.Length);
    }

    public async Task ReadAsync(Stream source, CancellationToken ct)
    {
        while (await source.ReadAsync(Room(), ct) is > 0 and var count)
            Advance(count);
    }

    public void Dispose()
    {
        account(-buffer.Length);
        (buffer, length) = ([], 0);
    }

    private static HttpErrorException TooLarge() =>
        new(413, $"A request, or the picture at a URL, may have {MaxBytes >> 20} MiB.");
}
