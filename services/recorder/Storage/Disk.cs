using System.Runtime.InteropServices;
using System.Text;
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

    /// <summary>Makes a folder's entries survive a power cut. Not every file system can, so a refusal is no error.</summary>
    public static void SyncFolder(string path)
    {
        const int ReadOnlyCloseOnExec = 0x80000;
        using var folder = new SafeFileHandle(Open(Encoding.UTF8.GetBytes(path + '\0'), ReadOnlyCloseOnExec), ownsHandle: true);
        if (!folder.IsInvalid)
            _ = Fsync(folder);
    }

    public virtual void Write(SafeFileHandle file, IReadOnlyList<ReadOnlyMemory<byte>> pieces, long offset) =>
        RandomAccess.Write(file, pieces, offset);

    /// <summary>Calls libc, because .NET's own flush hides the error.</summary>
    public virtual void Sync(SafeFileHandle file)
    {
        if (Fsync(file) != 0)
            throw new IOException(Marshal.GetLastPInvokeErrorMessage(), Marshal.GetLastPInvokeError());
    }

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
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName;
        using (var file = File.OpenHandle(path + ".new", FileMode.Create, FileAccess.Write))
        {
            Write(file, [Encoding.UTF8.GetBytes(text + '\n')], 0);
            Sync(file);
        }

        File.Move(path + ".new", path, overwrite: true);
        SyncFolder(folder);
    }

    [DllImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static extern int Fsync(SafeFileHandle file);

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
