using System.Text;

namespace Egret.Testing;

/// <summary>Seeded damage to a good input: bytes changed, stretches cut or doubled, and awkward words put in.</summary>
public static class InputFuzzer
{
    private static readonly byte[][] Words =
    [
        .. ((string[])["-1", "0", "2147483648", "99999999999999999999", "1e999", "NaN", "\n", "\r\n\r\n", "\0", "\"", ",", ";",
            "=", ":", "/", "../", "%", "%00", "?", "#", "$", " ", "é"]).Select(Encoding.UTF8.GetBytes),
        [0xFF, 0xFF, 0xFF, 0xFF],
    ];

    public static IEnumerable<byte[]> Of(byte[] sample, int count)
    {
        var random = new Random(sample.Length);
        for (var made = 0; made < count; made++)
            yield return Enumerable.Range(0, random.Next(1, 4)).Aggregate(sample, (bytes, _) => Mutate(bytes, random));
    }

    public static IEnumerable<string> Of(string sample, int count) =>
        Of(Encoding.UTF8.GetBytes(sample), count).Select(Encoding.UTF8.GetString);

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        var at = random.Next(bytes.Length);
        var end = Math.Min(bytes.Length, at + random.Next(1, 12));
        return random.Next(5) switch
        {
            0 => [.. bytes[..at], (byte)random.Next(256), .. bytes.Skip(at + 1)],
            1 => [.. bytes[..at], .. bytes[end..]],
            2 => [.. bytes[..end], .. bytes[at..]],
            3 => [.. bytes[..at], .. Words[random.Next(Words.Length)], .. bytes[at..]],
            _ => [.. bytes[..at], .. Words[random.Next(Words.Length)], .. bytes[end..]],
        };
    }
}
