using System.Security.Cryptography;

namespace Egret.Config.Watching;

/// <summary>Enough about a file to tell that it has changed, however it was replaced.</summary>
internal readonly record struct FileStamp(string? Target, long Length, DateTime Written, string? Hash)
{
    // Some tools keep a file's time. A small file is cheap to read; a large one is unlikely to keep its length too.
    private const int MostHashed = 64 << 10;

    public static FileStamp Of(string path)
    {
        try
        {
            var file = new FileInfo(path);
            if (file.LinkTarget is not null && file.ResolveLinkTarget(returnFinalTarget: true) is FileInfo target)
                file = target;
            if (!file.Exists)
                return default;
            // A pipe has no length, and opening one could block.
            var hash = file.Length is > 0 and <= MostHashed
                ? Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path)))
                : null;
            return new(file.FullName, file.Length, file.LastWriteTimeUtc, hash);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return default;
        }
    }
}
