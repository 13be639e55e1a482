namespace Egret.Media.Rtsp;

/// <summary>The typical tables of ITU-T T.81, annex K, which RTP/JPEG (RFC 2435) assumes and does not send.</summary>
public static class JpegTables
{
    private static readonly byte[] LumaQuantizers =
    [
        16, 11, 12, 14, 12, 10, 16, 14, 13, 14, 18, 17, 16, 19, 24, 40,
        26, 24, 22, 22, 24, 49, 35, 37, 29, 40, 58, 51, 61, 60, 57, 51,
        56, 55, 64, 72, 92, 78, 64, 68, 87, 69, 55, 56, 80, 109, 81, 87,
        95, 98, 103, 104, 103, 62, 77, 113, 121, 112, 100, 120, 92, 101, 103, 99,
    ];

    private static readonly byte[] ChromaQuantizers =
        [17, 18, 18, 24, 21, 24, 47, 26, 26, 47, 99, 66, 56, 66, .. Enumerable.Repeat((byte)99, 50)];

    /// <summary>The four tables, each as a DHT segment holds it.</summary>
    public static IReadOnlyList<byte[]> Huffman { get; } =
    [
        Convert.FromHexString("00" + "00010501010101010100000000000000" + "000102030405060708090A0B"),
        Convert.FromHexString("01" + "00030101010101010101010000000000" + "000102030405060708090A0B"),
        AcTable("10" + "0002010303020403050504040000017D",
            "01020300041105122131410613516107227114328191A1082342B1C11552D1F02433627282"),
        AcTable("11" + "00020102040403040705040400010277",
            "000102031104052131061241510761711322328108144291A1B1C109233352F0156272D10A162434E125F1"),
    ];

    /// <summary>The luma and chroma tables for a quality from 1 to 99, in zigzag order.</summary>
    public static byte[] Quantizers(int quality)
    {
        quality = Math.Clamp(quality, 1, 99);
        var percent = quality < 50 ? 5000 / quality : 200 - (2 * quality);
        byte Scale(byte step) => (byte)Math.Clamp(((step * percent) + 50) / 100, 1, 255);
        return [.. LumaQuantizers.Concat(ChromaQuantizers).Select(Scale)];
    }

    // Every other pair of run and size has a 16-bit code, in rising order.
    private static byte[] AcTable(string counts, string shortCodes)
    {
        var common = Convert.FromHexString(shortCodes);
        var all = Enumerable.Range(0, 256).Where(symbol => (symbol & 15) is >= 1 and <= 10).Select(symbol => (byte)symbol);
        return [.. Convert.FromHexString(counts), .. common, .. all.Except(common)];
    }
}
