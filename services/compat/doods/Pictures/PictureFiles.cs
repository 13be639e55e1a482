using System.Buffers.Binary;

namespace Egret.Doods.Pictures;

/// <summary>What can be told of a picture file without decoding it.</summary>
internal static class PictureFiles
{
    public const int SignatureBytes = 12;

    private const byte Scan = 0xDA, ProgressiveFrame = 0xC2;

    public static bool StartsOne(ReadOnlySpan<byte> file) => file is [0xFF, 0xD8, ..] or [0x89, (byte)'P', ..]
        || file.StartsWith("BM"u8) || file.StartsWith("GIF8"u8) || IsWebp(file);

    public static bool IsProgressive(ReadOnlySpan<byte> file) =>
        file is [0xFF, 0xD8, ..] && file[FindSegment(file, ProgressiveFrame)..] is [0xFF, ProgressiveFrame, ..];

    public static bool IsCut(ReadOnlySpan<byte> file) => file switch
    {
        // The thumbnail among the headers has an end mark too.
        [0xFF, 0xD8, ..] => file[FindSegment(file, Scan)..].IndexOf((ReadOnlySpan<byte>)[0xFF, 0xD9]) < 0,
        [0x89, ..] => file.LastIndexOf("IEND"u8) < 0,
        [(byte)'B', _, _, _, _, _, ..] => BinaryPrimitives.ReadUInt32LittleEndian(file[2..]) > file.Length,
        _ => IsWebp(file) && BinaryPrimitives.ReadUInt32LittleEndian(file[4..]) > file.Length - 8,
    };

    /// <summary>The format that a request's <c>image</c> asks for, as a media type. Null for none.</summary>
    public static string? TypeOf(string image) => image.Trim().ToLowerInvariant() switch
    {
        "true" or "jpg" or ".jpg" or "jpeg" or ".jpeg" or "image/jpeg" => "image/jpeg",
        "png" or ".png" or "image/png" => "image/png",
        _ => null,
    };

    private static bool IsWebp(ReadOnlySpan<byte> file) =>
        file.Length >= SignatureBytes && file.StartsWith("RIFF"u8) && file[8..].StartsWith("WEBP"u8);

    /// <returns>Where that segment starts, or else where the headers end.</returns>
    private static int FindSegment(ReadOnlySpan<byte> jpeg, byte marker)
    {
        var at = 2;
        while (at + 4 <= jpeg.Length && jpeg[at] == 0xFF && jpeg[at + 1] is not (Scan or 0xFF) && jpeg[at + 1] != marker)
            at += 2 + BinaryPrimitives.ReadUInt16BigEndian(jpeg[(at + 2)..]);
        return Math.Min(at, jpeg.Length);
    }
}
