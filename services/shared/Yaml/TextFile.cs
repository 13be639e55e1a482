using System.IO.Compression;
using System.Text;

namespace Egret.Config.Yaml;

/// <summary>Reads a text file in whichever encoding an editor saved it.</summary>
public static class TextFile
{
    public const int MostBytes = 16 << 20;

    /// <summary>Null, with an error at <paramref name="blame"/>, when it cannot be read.</summary>
    public static string? Read(string path, Place blame, ProblemList problems) =>
        ReadBytes(path, blame, problems) is { } bytes ? Decode(bytes, blame, problems) : null;

    public static byte[]? ReadBytes(string path, Place blame, ProblemList problems)
    {
        var subject = blame.File == path ? "The file" : ProblemList.Quote(path);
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
                _ => $"{subject} cannot be read: {ProblemList.Tame(error.Message)}",
            });
        }

        return null;
    }

    /// <summary>Also takes gzip, in which a config that is too large for a ConfigMap is stored.</summary>
    public static string? Decode(byte[] bytes, Place blame, ProblemList problems)
    {
        if (bytes is not [0x1F, 0x8B, ..])
            return Decode(bytes);
        try
        {
            using var gzip = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
            // The stream takes a cut-off end for a proper one; the length in the trailer tells them apart.
            if (ReadToLimit(gzip) is { } plain && bytes.Length > 8
                && BitConverter.ToInt32(bytes, bytes.Length - 4) == plain.Length)
            {
                return Decode(plain);
            }
        }
        catch (InvalidDataException)
        {
        }

        problems.Error(blame, $"The compressed file is damaged, or holds more than {MostBytes >> 20} MiB. Build it again.");
        return null;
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

    private static string Decode(byte[] bytes) => EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF');

    internal static Encoding EncodingOf(byte[] bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ when System.Text.Unicode.Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };
}
