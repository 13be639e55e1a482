using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Os;
using Microsoft.Win32.SafeHandles;

namespace Egret.Recorder.Storage;

/// <summary>One open recording. Its camera's thread appends; others may sync it and read what it holds.</summary>
internal sealed class RecordingWriter(RecordingKey key, RecordingHeader header, string path, Disk disk) : IDisposable
{
    private readonly List<Sample> samples = [];
    private SafeFileHandle? file;
    private int fragments;
    private long length;
    private long syncedLength;
    private volatile IOException? syncFailure;

    public RecordingKey Key => key;

    public bool IsEmpty => fragments == 0;

    public long Length => length;

    /// <summary>Ends a file behind its last whole fragment with a trailer. Returns the file's size.</summary>
    public static long Finish(SafeFileHandle file, RecordingTable table, Disk disk)
    {
        var end = table.Samples[^1].Offset + table.Samples[^1].Size;
        var trailer = RecordingFormat.Trailer.Write(RecordingFormat.Pack(table));
        RandomAccess.SetLength(file, end);

        // Readers trust a trailer, so it must not reach the disk before the fragments do.
        disk.Sync(file);
        disk.Write(file, [trailer], end);
        return end + trailer.Length;
    }

    /// <summary>Writes one fragment in one call. After a failure it may be tried again.</summary>
    public void Append(IReadOnlyList<Packet> packets, long endUs)
    {
        if (syncFailure is { } failure)
            throw new IOException(failure.Message, failure);
        if (file is null)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            file = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read);
        }

        var pieces = FragmentedMp4.FragmentPieces(header.Format, packets, fragments + 1, header.OriginUs, endUs);
        var (boxes, offset) = (pieces[0], length);
        if (IsEmpty)
        {
            pieces.InsertRange(0, [FragmentedMp4.Init(header.Format), RecordingFormat.Header.Write(header)]);
            offset = pieces[0].Length + pieces[1].Length;
        }

        disk.Write(file, pieces, length);
        lock (samples)
        {
            length = offset + FragmentReader.Read(boxes.Span, offset, header.Format, header.OriginUs, samples)!.Value;
            fragments++;
        }
    }

    /// <summary>What has been written so far; null before the first fragment.</summary>
    public Recording? Snapshot()
    {
        lock (samples)
            return IsEmpty ? null : Recording.Of(key, RecordingTable.Of(header, [.. samples]), length, open: true);
    }

    /// <summary>A failure is thrown by the next <see cref="Append"/>.</summary>
    public void Sync()
    {
        var written = Volatile.Read(ref length);
        if (written == syncedLength)
            return;
        try
        {
            disk.Sync(file!);
            if (syncedLength == 0)
                SyncFolders();
            syncedLength = written;
        }
        catch (IOException error)
        {
            syncFailure = error;
        }
        catch (ObjectDisposedException)
        {
            // Closing has synced it.
        }
    }

    /// <summary>Returns null if nothing was written. A file that cannot be finished now is salvaged later.</summary>
    /// <param name="nextStartUs">The start of the file that continues this one, if one does.</param>
    public Recording? Close(long? nextStartUs)
    {
        var table = RecordingTable.Of(header, samples);
        table = table with { EndUs = nextStartUs ?? table.EndUs };
        try
        {
            if (!IsEmpty)
                return Recording.Of(key, table, Finish(file!, table, disk));
            if (file is not null)
                File.Delete(path);
            return null;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return IsEmpty ? null : Recording.Of(key, table, length);
        }
        finally
        {
            Dispose();
        }
    }

    public void Dispose() => file?.Dispose();

    // The hour's, the day's and the camera's: any of them may be new.
    private void SyncFolders()
    {
        var folder = path;
        for (var level = 0; level < 3; level++)
            Libc.SyncFolder(folder = Path.GetDirectoryName(folder)!);
    }
}
