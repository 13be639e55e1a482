using System.Buffers.Binary;
using Egret.Media.Mp4;
using Microsoft.Win32.SafeHandles;

namespace Egret.Recorder.Storage;

internal enum FileState
{
    Closed,

    /// <summary>It has whole fragments, and no trailer: it is being written, or was cut short.</summary>
    Unfinished,

    /// <summary>It was cut short before its first fragment was whole.</summary>
    Empty,

    /// <summary>Its header cannot be read, though there is more behind it.</summary>
    Damaged,

    Newer,
}

internal readonly record struct FileContents(FileState State, long SizeBytes, RecordingTable? Table = null);

/// <summary>Finds what a recording holds, whatever has happened to it. Changes nothing.</summary>
internal sealed class RecordingReader
{
    private const int LargestTableBytes = 16 << 20;
    private const int HeaderlessBytes = 4096;
    private const int SearchBytes = 1 << 16;

    private readonly SafeFileHandle file;
    private readonly long length;

    private RecordingReader(SafeFileHandle file) => (this.file, length) = (file, RandomAccess.GetLength(file));

    public static SafeFileHandle Open(string path) => File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);

    public static FileContents Read(string path)
    {
        using var file = Open(path);
        return new RecordingReader(file).Read();
    }

    private FileContents Read()
    {
        var moovAt = SizeAt(0);
        var headerAt = moovAt + SizeAt(moovAt);
        if (RecordingFormat.Header.Read(BytesAt(headerAt, SizeAt(headerAt))) is not { } header)
            return new(length < HeaderlessBytes && FindFragment(0) is null ? FileState.Empty : FileState.Damaged, length);
        if (header.Version > RecordingFormat.Version)
            return new(FileState.Newer, length);

        var trailerBytes = SizeAt(length - 4);
        if (RecordingFormat.Trailer.Read(BytesAt(length - trailerBytes, trailerBytes)) is { } trailer
            && RecordingFormat.Unpack(header, trailer) is { Samples: [.., var last] } table
            && last.Offset + last.Size == length - trailerBytes)
        {
            return new(FileState.Closed, length, table);
        }

        var samples = Scan(header, headerAt + SizeAt(headerAt));
        return samples.Any(sample => !sample.Audio)
            ? new(FileState.Unfinished, length, RecordingTable.Of(header, samples))
            : new(FileState.Empty, length);
    }

    private List<Sample> Scan(RecordingHeader header, long firstAt)
    {
        List<Sample> samples = [], fragment = [];
        for (long? next = firstAt; next is { } at && at < length; fragment.Clear())
        {
            var bytes = FragmentReader.Read(BytesAt(at, SizeAt(at) + 8), at, header.Format, header.OriginUs, fragment);
            var whole = at + bytes <= length;
            if (whole)
                samples.AddRange(fragment);

            // A power cut can leave a hole with whole fragments behind it.
            next = whole ? at + bytes : FindFragment(at + 5);
        }

        return samples;
    }

    private long? FindFragment(long from)
    {
        var signature = "moof\0\0\0\u0010mfhd"u8;
        for (; from < length; from += SearchBytes - signature.Length)
        {
            if (BytesAt(from, Math.Min(SearchBytes, length - from)).AsSpan().IndexOf(signature) is >= 0 and var found)
                return from + found - 4;
        }

        return null;
    }

    private long SizeAt(long offset) => BytesAt(offset, 4) is { Length: 4 } size ? BinaryPrimitives.ReadUInt32BigEndian(size) : 0;

    /// <summary>Empty unless all of them are there.</summary>
    private byte[] BytesAt(long offset, long count)
    {
        if (offset < 0 || count > LargestTableBytes || offset + count > length)
            return [];
        var bytes = new byte[count];
        return RandomAccess.Read(file, bytes, offset) == count ? bytes : [];
    }
}
