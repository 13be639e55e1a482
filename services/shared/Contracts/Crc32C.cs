using System.Numerics;
using System.Runtime.InteropServices;

namespace Egret.Contracts;

public static class Crc32C
{
    /// <summary>Takes more bytes into a running value. The standard checksum starts from all ones, and ends inverted.</summary>
    public static uint Append(uint crc, ReadOnlySpan<byte> bytes)
    {
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
            crc = BitOperations.Crc32C(crc, word);
        foreach (var rest in bytes[^(bytes.Length % sizeof(ulong))..])
            crc = BitOperations.Crc32C(crc, rest);
        return crc;
    }
}
