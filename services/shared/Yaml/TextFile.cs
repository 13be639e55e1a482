using System.IO.Compression;
using System.Text;

namespace Egret.Config.Yaml;

/// <summary>Reads a text file: UTF-8, or the encoding that its byte order mark names.</summary>
public static class TextFile
{
    public const int MostBytes = 16 << 20;

    /// <summary>Stands in the text for bytes that are not UTF-8. They do no harm in a comment.</summary>
    internal const char Unreadable = '\uFFFD';

    /// <summary>Null, with an error at <paramref name="blame"/>, when it cannot be read.</summary>
    public static string? Read(string path, Place blame, ProblemList problems) =>
        ReadBytes(path, blame, problems) is { } bytes ? Decode(bytes, blame, problems, SubjectOf(path, blame)) : null;

    /// <summary>The same for a file that is one value, without the space around it.</summary>
    public static string? ReadValue(string path, Place blame, ProblemList problems)
    {
        var text = Read(path, blame, problems);
        if (text?.Contains(Unreadable) != true)
            return text?.Trim();
        problems.Error(blame, $"{SubjectOf(path, blame)} is not UTF-8 text. Save it as UTF-8.");
        return null;
    }

    public static byte[]? ReadBytes(string path, Place blame, ProblemList problems)
    {
        var subject = SubjectOf(path, blame);
        try
        {
            using var file = File.OpenRead(path);
            if (ReadToLimit(file) is { } bytes)
                return bytes;
            problems.Error(blame, $"{subject} is larger than {MostBytes >> 20} MiB. Check that it is the right one.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            problems.Error(blame, error switch
            {
                _ when Directory.Exists(path) => $"{subject} is a folder. Name a file.",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException =>
                    $"{subject} does not exist. Check the path.",
                UnauthorizedAccessException => $"{subject} may not be read by this user. Check its permissions.",
                _ => $"{subject} cannot be read: {ProblemList.Sanitize(error.Message)}",
            });
        }

        return null;
    }

    /// <summary>Also takes gzip, in which a config that is too large for a ConfigMap is stored.</summary>
    public static string? Decode(byte[] bytes, Place blame, ProblemList problems, string subject = "The file")
    {
        if ((bytes is [0x1F, 0x8B, ..] ? Unzip(bytes) : bytes) is not { } plain)
            problems.Error(blame, $"The compressed file is damaged, or holds more than {MostBytes >> 20} MiB. Build it again.");
        else if (TextOf(plain, out _) is { } text)
            return text;
        else
            problems.Error(blame, $"{subject} is not UTF-8 text. Check that it is the right one, and save it as UTF-8.");
        return null;
    }

    /// <summary>Null if the bytes are not text.</summary>
    internal static string? TextOf(byte[] bytes, out Encoding encoding)
    {
        using var reader = new StreamReader(new MemoryStream(bytes));
        var text = reader.ReadToEnd();
        encoding = reader.CurrentEncoding;
        return text.Contains('\0') ? null : text;
    }

    private static string SubjectOf(string path, Place blame) => blame.File == path ? "The file" : ProblemList.Quote(path);

    private static byte[]? Unzip(byte[] bytes)
    {
        try
        {
            using var gzip = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
            // The stream takes a cut-off end for a proper one; the length in the trailer tells them apart.
            var plain = ReadToLimit(gzip);
            return bytes.Length > 8 && BitConverter.ToInt32(bytes, bytes.Length - 4) == plain?.Length ? plain : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    // By blocks, since a pipe or a device has no length.
    private static byte[]? ReadToLimit(Stream stream)
    {
        using var bytes = new MemoryStream();
        var block = new byte[4096];
        for (int count; bytes.Length <= MostBytes && (count = stream.Read(block)) > 0;)
            bytes.Write(block, 0, count);
        return bytes.Length <= MostBytes ? bytes.ToArray() : null;
    }
}
