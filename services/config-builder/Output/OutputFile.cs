using System.Text;
using Egret.Os;
using Egret.Platform;

namespace Egret.ConfigBuilder.Output;

public static class OutputFile
{
    /// <summary>Replaces a file in one step, so that a running Egret never reads half of it.</summary>
    /// <param name="isSecret">Whether a new file is for its owner's eyes only. One that exists keeps its permissions.</param>
    public static void Write(string path, string text, bool isSecret = false)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        try
        {
            var existing = new FileInfo(path);
            // A link, a pipe or a device is written through, not replaced.
            if (existing is { LinkTarget: not null } or { Exists: true, Length: 0 })
                File.WriteAllBytes(path, bytes);
            else
                Replace(existing, bytes, isSecret);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UserErrorException(
                $"{path} cannot be written. Check that its folder exists, is writable and has room.", error);
        }
    }

    private static void Replace(FileInfo file, byte[] bytes, bool isSecret) => AtomicFile.Write(
        file.FullName,
        bytes,
        draft: Path.Combine(file.DirectoryName!, $".{file.Name}.{Path.GetRandomFileName()}"),
        mode: file.Exists ? file.UnixFileMode : isSecret ? AtomicFile.OwnerOnly : null);
}
