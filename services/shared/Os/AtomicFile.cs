using Microsoft.Win32.SafeHandles;

namespace Egret.Os;

/// <summary>Replaces a file so that a reader, even after a power cut, finds the old one or the new one, whole.</summary>
public static class AtomicFile
{
    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <param name="draft">Where it is written first, on the same file system. Absent: its path with <c>.new</c> added.</param>
    /// <param name="mode">The permissions that it has from its first byte.</param>
    /// <param name="sync">False does not wait for the disk, and a power cut may then leave the file empty.</param>
    public static void Write(
        string path, ReadOnlyMemory<byte> bytes, string? draft = null, UnixFileMode? mode = null, bool sync = true) =>
        Write(path, file => RandomAccess.Write(file, bytes.Span, 0), draft, mode, sync);

    public static void Write(
        string path, Action<SafeFileHandle> fill, string? draft = null, UnixFileMode? mode = null, bool sync = true)
    {
        draft ??= $"{path}.new";
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write, Share = FileShare.None };
        if (mode is not null && !OperatingSystem.IsWindows())
        {
            // A draft that a crash has left would keep its own permissions.
            File.Delete(draft);
            options.UnixCreateMode = mode;
        }

        var file = new FileStream(draft, options);
        try
        {
            using (file)
            {
                fill(file.SafeFileHandle);
                if (sync)
                    Libc.Sync(file.SafeFileHandle);
            }

            if (sync)
                Rename(draft, path);
            else
                File.Move(draft, path, overwrite: true);
        }
        catch
        {
            File.Delete(draft);
            throw;
        }
    }

    /// <summary>The last step alone, for a draft that its owner has written in pieces and synced.</summary>
    public static void Rename(string draft, string path, bool overwrite = true)
    {
        File.Move(draft, path, overwrite);
        Libc.SyncFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
    }
}
