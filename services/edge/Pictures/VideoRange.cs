using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Egret.Edge.Pictures;

/// <summary>
/// Stretches video's levels, 16 to 235, to JPEG's and OpenCV's, 0 to 255. Left to ffmpeg, this costs more than decoding.
/// </summary>
internal static class VideoRange
{
    private const byte Lowest = 16;

    public static void Stretch(Picture picture)
    {
        var lumaBytes = picture.Offsets(0, 0).Blue;
        Stretch(picture.Bytes.AsSpan(0, lumaBytes), highest: 235, gain: 42);
        Stretch(picture.Bytes.AsSpan(lumaBytes), highest: 239, gain: 36);
    }

    /// <param name="gain">What each level grows by, in 256ths.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Stretch(Span<byte> samples, byte highest, ushort gain)
    {
        Vector<byte> least = new(Lowest), most = new(highest);
        Vector<ushort> low = new(0xFF), gains = new(gain), half = new(128);
        foreach (ref var vector in MemoryMarshal.Cast<byte, Vector<byte>>(samples))
        {
            var levels = Vector.Min(Vector.Max(vector, least), most) - least;
            // Read as 16 bits, each lane holds two samples.
            var pairs = Vector.AsVectorUInt16(levels);
            var growth = ((((pairs & low) * gains) + half) >> 8) | Vector.AndNot(((pairs >> 8) * gains) + half, low);
            vector = levels + Vector.AsVectorByte(growth);
        }

        foreach (ref var sample in samples[^(samples.Length % Vector<byte>.Count)..])
        {
            var level = Math.Clamp(sample, Lowest, highest) - Lowest;
            sample = (byte)(level + (((level * gain) + 128) >> 8));
        }
    }
}
