using Egret.Contracts;
using Google.Protobuf;
using Grpc.Core;

namespace Egret.Recorder.Footage;

/// <summary>Bytes whose number is known before they are made.</summary>
/// <param name="From">Makes them, from an offset on.</param>
internal sealed record Piece(long Length, Func<long, IEnumerable<ReadOnlyMemory<byte>>> From)
{
    public static Piece Of(ReadOnlyMemory<byte> bytes) => new(bytes.Length, offset => [bytes[(int)offset..]]);
}

/// <summary>A file that exists only as pieces, any part of which can be read without making the rest.</summary>
internal sealed class Pieces(IReadOnlyList<Piece> pieces)
{
    private const int MessageBytes = 64 << 10;

    public long Length { get; } = pieces.Sum(piece => piece.Length);

    public IEnumerable<ReadOnlyMemory<byte>> Read(long offset, long length)
    {
        foreach (var piece in pieces)
        {
            if (length <= 0)
                yield break;
            foreach (var bytes in offset < piece.Length ? piece.From(offset) : [])
            {
                yield return bytes[..(int)Math.Min(bytes.Length, length)];
                if ((length -= bytes.Length) <= 0)
                    yield break;
            }

            offset = Math.Max(0, offset - piece.Length);
        }
    }

    /// <summary>Sends the header, then the bytes asked for, as <see cref="ClipRequest"/> describes.</summary>
    public async Task SendAsync(ClipHeader header, long offset, long? length, IServerStreamWriter<ClipPart> stream)
    {
        header.SizeBytes = Length;
        await stream.WriteAsync(new() { Header = header });

        // The first bytes go out alone, so that they wait for no table to be read.
        var (message, used) = (new byte[64], 0);
        foreach (var bytes in Read(offset < 0 ? Math.Max(0, Length + offset) : offset, length ?? Length))
        {
            for (var rest = bytes; !rest.IsEmpty;)
            {
                var count = Math.Min(rest.Length, message.Length - used);
                rest[..count].CopyTo(message.AsMemory(used));
                rest = rest[count..];
                if ((used += count) < message.Length)
                    continue;
                await stream.WriteAsync(new() { Data = UnsafeByteOperations.UnsafeWrap(message) });
                (message, used) = (GC.AllocateUninitializedArray<byte>(MessageBytes), 0);
            }
        }

        if (used > 0)
            await stream.WriteAsync(new() { Data = UnsafeByteOperations.UnsafeWrap(message.AsMemory(0, used)) });
    }
}
