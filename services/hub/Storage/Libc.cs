using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Egret.Hub.Storage;

/// <summary>The syncs that .NET lacks, or whose errors it hides.</summary>
internal static class Libc
{
    private const int ReadOnlyCloseOnExec = 0x80000;
    private const int SyncFileRangeWrite = 2;

    public static void SyncData(SafeFileHandle file) => Check(Fdatasync(file));

    /// <summary>Has the disk start on a range, and does not wait. The sync that follows tells of any error.</summary>
    public static void StartWriting(SafeFileHandle file, long offset, long length) =>
        _ = SyncFileRange(file, offset, length, SyncFileRangeWrite);

    /// <summary>Syncs the whole file system that holds a folder: one call in place of one for each small file.</summary>
    public static void SyncFileSystem(string folder) => Check(OnFolder(folder, Syncfs));

    /// <summary>Not every file system can, so a refusal is no error.</summary>
    public static void SyncFolder(string folder) => OnFolder(folder, Fdatasync);

    private static int OnFolder(string folder, Func<SafeFileHandle, int> call)
    {
        using var handle = new SafeFileHandle(Open(Encoding.UTF8.GetBytes(folder + '\0'), ReadOnlyCloseOnExec), ownsHandle: true);
        return handle.IsInvalid ? -1 : call(handle);
    }

    private static void Check(int result)
    {
        if (result != 0)
            throw new IOException(Marshal.GetLastPInvokeErrorMessage(), Marshal.GetLastPInvokeError());
    }

    [DllImport("libc", EntryPoint = "fdatasync", SetLastError = true)]
    private static extern int Fdatasync(SafeFileHandle file);

    [DllImport("libc", EntryPoint = "sync_file_range")]
    private static extern int SyncFileRange(SafeFileHandle file, long offset, long length, int flags);

    [DllImport("libc", EntryPoint = "syncfs", SetLastError = true)]
    private static extern int Syncfs(SafeFileHandle file);

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);
}
