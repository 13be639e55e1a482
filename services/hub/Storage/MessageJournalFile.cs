using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using Egret.Contracts;
using Egret.Os;
using Google.Protobuf;
using Microsoft.Win32.SafeHandles;

namespace Egret.Hub.Storage;

/// <summary>
/// One of the journal's two files: a generation, a snapshot, and entries, each record behind its length and checksum.
/// It is written over and never cut, since a sync that changes no file size is several times faster. The checksums start
/// from the generation, so what is left of an earlier one is not read.
/// </summary>
internal sealed class MessageJournalFile(string path) : IDisposable
{
    private const int PrefixBytes = 8;
    private const int LargestKeptBuffer = 8 << 20;

    private readonly SafeFileHandle file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
    private ArrayBufferWriter<byte> buffer = new();

    /// <summary>0 for a segment that holds nothing.</summary>
    public long Generation { get; private set; }

    public long EntryBytes { get; private set; }

    private long End { get; set; }

    /// <summary>Null if it holds nothing. The entries end before the first that is not whole.</summary>
    public (Snapshot Snapshot, IEnumerable<Entry> Entries)? Read()
    {
        Span<byte> header = stackalloc byte[sizeof(long)];
        Generation = RandomAccess.Read(file, header, 0) == header.Length ? BinaryPrimitives.ReadInt64LittleEndian(header) : 0;
        if (Generation != 0 && Records().FirstOrDefault() is { } first)
            return (Snapshot.Parser.ParseFrom(first), Records().Skip(1).Select(record => Entry.Parser.ParseFrom(record)));
        Generation = 0;
        return null;
    }

    public void Begin(long generation, Snapshot snapshot)
    {
        (Generation, End, EntryBytes) = (generation, 0, 0);
        BinaryPrimitives.WriteInt64LittleEndian(buffer.GetSpan(sizeof(long)), generation);
        buffer.Advance(sizeof(long));
        Write([snapshot]);
        Sync();
    }

    /// <summary>One write, however many they are.</summary>
    public void Append(IEnumerable<Entry> entries) => EntryBytes += Write(entries);

    public void Sync() => Libc.SyncData(file);

    /// <summary>Marks it as holding nothing.</summary>
    public void Retire() => RandomAccess.Write(file, new byte[sizeof(long)], 0);

    public void Dispose() => file.Dispose();

    private int Write(IEnumerable<IMessage> records)
    {
        foreach (var record in records)
        {
            var size = record.CalculateSize();
            var span = buffer.GetSpan(PrefixBytes + size);
            record.WriteTo(span.Slice(PrefixBytes, size));
            BinaryPrimitives.WriteInt32LittleEndian(span, size);
            BinaryPrimitives.WriteUInt32LittleEndian(span[4..], Checksum(span.Slice(PrefixBytes, size)));
            buffer.Advance(PrefixBytes + size);
        }

        var written = buffer.WrittenCount;
        RandomAccess.Write(file, buffer.WrittenSpan, End);
        Libc.StartWriting(file, End, written);
        End += written;
        buffer.ResetWrittenCount();
        if (buffer.Capacity > LargestKeptBuffer)
            buffer = new();
        return written;
    }

    private IEnumerable<byte[]> Records()
    {
        var (prefix, length) = (new byte[PrefixBytes], RandomAccess.GetLength(file));
        for (long at = sizeof(long); RandomAccess.Read(file, prefix, at) == PrefixBytes;)
        {
            var size = BinaryPrimitives.ReadInt32LittleEndian(prefix);
            if (size < 0 || size > length - at - PrefixBytes)
                yield break;
            var record = new byte[size];
            RandomAccess.Read(file, record, at + PrefixBytes);
            if (Checksum(record) != BinaryPrimitives.ReadUInt32LittleEndian(prefix.AsSpan(4)))
                yield break;
            yield return record;
            at += PrefixBytes + size;
        }
    }

    private uint Checksum(ReadOnlySpan<byte> record) =>
        Crc32C.Append(BitOperations.Crc32C(uint.MaxValue, (ulong)Generation), record);
}
