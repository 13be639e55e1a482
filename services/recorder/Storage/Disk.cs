using System.Text;
using Egret.Os;
using Microsoft.Win32.SafeHandles;

namespace Egret.Recorder.Storage;

internal readonly record struct DiskSpace(long FreeBytes, long TotalBytes);

/// <summary>The calls by which a disk shows that it is full or failing. Tests override them.</summary>
internal class Disk
{
    public const int NoSpace = 28;
    private const int OverQuota = 122;

    public static bool IsFailure(Exception error) => error is IOException or UnauthorizedAccessException;

    public static bool IsMissing(Exception error) => error is FileNotFoundException or DirectoryNotFoundException;

    public static bool IsFull(Exception error) => error is IOException { HResult: NoSpace or OverQuota };

    public virtual void Write(SafeFileHandle file, IReadOnlyList<ReadOnlyMemory<byte>> pieces, long offset) =>
        RandomAccess.Write(file, pieces, offset);

    public virtual void Sync(SafeFileHandle file) => Libc.Sync(file);

    public virtual DiskSpace SpaceAt(string folder)
    {
        var drive = new DriveInfo(folder);
        return new(drive.AvailableFreeSpace, drive.TotalSize);
    }

    /// <summary>
    /// Whether deleting in one folder makes room in the other. Each may be a mount of its own from the same disk.
    /// </summary>
    public bool AreOnOneDisk(string first, string second)
    {
        // What may be written between the two looks.
        const long SlackBytes = 64 << 20;
        var (one, other) = (SpaceAt(first), SpaceAt(second));
        return one.TotalBytes == other.TotalBytes && Math.Abs(one.FreeBytes - other.FreeBytes) < SlackBytes;
    }

    /// <summary>Writes a small file so that after any crash it is the old one or the new one, whole.</summary>
    public void Replace(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        AtomicFile.Write(path, file => Write(file, [Encoding.UTF8.GetBytes(text + '\n')], 0));
    }
}
