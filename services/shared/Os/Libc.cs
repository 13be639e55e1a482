using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Egret.Os;

/// <summary>The calls that .NET lacks, or whose errors it hides.</summary>
public static partial class Libc
{
    private const string Library = "libc";

    /// <summary>Makes a file's contents survive a power cut, or throws.</summary>
    public static void Sync(SafeFileHandle file) => CheckSync(fsync(file));

    /// <summary>The same, but for the file's times.</summary>
    public static void SyncData(SafeFileHandle file) => CheckSync(fdatasync(file));

    /// <summary>Has the disk start on a range, and does not wait. The sync that follows tells of any error.</summary>
    public static void StartWriting(SafeFileHandle file, long offset, long length)
    {
        const int Write = 2;
        _ = sync_file_range(file, offset, length, Write);
    }

    /// <summary>Syncs the whole file system that holds a folder: one call in place of one for each small file.</summary>
    public static void SyncFileSystem(string folder) => CheckSync(OnFolder(folder, syncfs));

    /// <summary>Makes a folder's entries survive a power cut. Not every file system can, so a refusal is no error.</summary>
    public static void SyncFolder(string folder) => OnFolder(folder, fsync);

    public static void Signal(int processId, int signal) => _ = kill(processId, signal);

    /// <summary>Sets a variable for native libraries, which do not see those that .NET sets.</summary>
    public static void SetVariable(string name, string value, bool overwrite) => _ = setenv(name, value, overwrite ? 1 : 0);

    public static void SetPipeSize(SafePipeHandle pipe, int bytes)
    {
        const int SetSize = 1031;
        _ = fcntl((int)pipe.DangerousGetHandle(), SetSize, bytes);
    }

    /// <summary>Waits until a pipe has bytes or has ended, and returns at the timeout with neither.</summary>
    public static (bool HasBytes, bool HasEnded) Poll(SafePipeHandle pipe, int timeoutMs)
    {
        const short Readable = 1;
        var entry = new PollEntry((int)pipe.DangerousGetHandle(), Readable, 0);
        _ = poll(ref entry, 1, timeoutMs);
        return ((entry.Happened & Readable) != 0, (entry.Happened & ~Readable) != 0);
    }

    private static int OnFolder(string folder, Func<SafeFileHandle, int> call)
    {
        const int ReadOnlyCloseOnExec = 0x80000;
        using var handle = new SafeFileHandle(open(folder, ReadOnlyCloseOnExec), ownsHandle: true);
        return handle.IsInvalid ? -1 : call(handle);
    }

    // A file system that has no sync at all, as some shared folders of virtual machines, has lost nothing by saying so.
    private static void CheckSync(int result)
    {
        const int Invalid = 22, NotSupported = 95;
        if (result != 0 && Marshal.GetLastPInvokeError() is not (Invalid or NotSupported) and var error)
            throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
    }

    [LibraryImport(Library, SetLastError = true)]
    private static partial int fsync(SafeFileHandle file);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int fdatasync(SafeFileHandle file);

    [LibraryImport(Library)]
    private static partial int sync_file_range(SafeFileHandle file, long offset, long length, int flags);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int syncfs(SafeFileHandle file);

    [LibraryImport(Library, SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int open(string path, int flags);

    [LibraryImport(Library)]
    private static partial int kill(int processId, int signal);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int setenv(string name, string value, int overwrite);

    [LibraryImport(Library)]
    private static partial int fcntl(int descriptor, int command, nint argument);

    [LibraryImport(Library)]
    private static partial int poll(ref PollEntry entry, nuint count, int timeoutMs);

    private readonly record struct PollEntry(int Descriptor, short Wanted, short Happened);
}
