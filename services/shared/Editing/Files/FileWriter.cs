using Egret.Os;

namespace Egret.Editing.Files;

/// <summary>Writes a file that a running Egret is reading, and that someone else may be editing.</summary>
internal static class FileWriter
{
    private const UnixFileMode AnyWrite = UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;

    public static string TargetOf(string path) => File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;

    public static bool CanWrite(string path)
    {
        try
        {
            // Root could write it anyway, but whoever took every permission away meant it to stay as it is.
            if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(path) & AnyWrite) == 0)
                return false;
            File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Returns false, and writes nothing, if the file no longer holds <paramref name="expected"/>.</summary>
    public static bool Replace(string path, byte[] expected, byte[] bytes)
    {
        var target = TargetOf(Path.GetFullPath(path));
        var staged = Stage(target, bytes);
        try
        {
            if (!File.ReadAllBytes(target).AsSpan().SequenceEqual(expected))
                return false;
            if (staged is null || !TryRename(staged, target))
                Overwrite(target, bytes, expected.Length);
            return true;
        }
        finally
        {
            if (staged is not null)
                File.Delete(staged);
        }
    }

    /// <summary>A copy beside the target, with its permissions; null if the folder takes no new file.</summary>
    private static string? Stage(string target, byte[] bytes)
    {
        var staged = Path.Combine(Path.GetDirectoryName(target)!, $".egret-{Path.GetRandomFileName()}");
        try
        {
            File.Copy(target, staged);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException && !File.Exists(staged))
        {
            return null;
        }

        try
        {
            Overwrite(staged, bytes, 0);
            return staged;
        }
        catch
        {
            File.Delete(staged);
            throw;
        }
    }

    // A single file that is mounted into a container cannot be renamed over.
    private static bool TryRename(string staged, string target)
    {
        try
        {
            File.Replace(staged, target, destinationBackupFileName: null);
            Libc.SyncFolder(Path.GetDirectoryName(target)!);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static void Overwrite(string path, byte[] bytes, int oldLength)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        // The new end goes first, so that a full disk fails before any old byte is lost.
        var kept = Math.Min(oldLength, bytes.Length);
        try
        {
            RandomAccess.Write(file.SafeFileHandle, bytes.AsSpan(kept), kept);
        }
        catch (IOException)
        {
            file.SetLength(oldLength);
            throw;
        }

        file.Write(bytes, 0, kept);
        file.SetLength(bytes.Length);
        Libc.Sync(file.SafeFileHandle);
    }
}
