using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Egret.Edge.Detectors;

/// <summary>An average in which each frame weighs as much as all before it, and how far the newest lies from that.</summary>
/// <param name="pitch">The length of a row, in whole vectors.</param>
/// <param name="keepsSteps">Whether to fill <see cref="Seen"/> and <see cref="Deltas"/>.</param>
internal sealed class RunningAverage(int pitch, int height, int threshold, bool keepsSteps)
{
    private const int FractionBits = 7;

    private readonly ushort[] average = new ushort[pitch * height];

    public byte[] Seen { get; } = new byte[keepsSteps ? pitch * height : 0];

    public byte[] Deltas { get; } = new byte[keepsSteps ? pitch * height : 0];

    /// <summary>Takes a row in, and sets <paramref name="changed"/> to 255 where it is more than the threshold away.</summary>
    /// <returns>Whether it is anywhere.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Compare(int y, ReadOnlySpan<ushort> row, Span<byte> changed, bool isFirst)
    {
        var levels = MemoryMarshal.Cast<ushort, Vector<ushort>>(row);
        var means = MemoryMarshal.Cast<ushort, Vector<ushort>>(average.AsSpan(y * pitch, pitch));
        var flags = MemoryMarshal.Cast<byte, Vector<byte>>(changed);
        for (var i = 0; isFirst && i < means.Length; i++)
            means[i] = levels[i] << FractionBits;

        Vector<byte> limit = new((byte)threshold), any = default;
        for (var i = 0; i < flags.Length; i++)
        {
            var delta = Vector.Narrow(Blend(ref means[2 * i], levels[2 * i]), Blend(ref means[(2 * i) + 1], levels[(2 * i) + 1]));
            any |= flags[i] = Vector.GreaterThan(delta, limit);
            if (!keepsSteps)
                continue;
            var at = (y * pitch) + (i * Vector<byte>.Count);
            Vector.Narrow(levels[2 * i], levels[(2 * i) + 1]).CopyTo(Seen, at);
            delta.CopyTo(Deltas, at);
        }

        return any != default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ushort> Blend(ref Vector<ushort> mean, Vector<ushort> level)
    {
        mean = (mean + (level << FractionBits)) >> 1;
        // A first change leaves the mean on a half every other time, and OpenCV rounds those to even.
        var half = new Vector<ushort>((1 << (FractionBits - 1)) - 1) + ((mean >> FractionBits) & Vector<ushort>.One);
        var rounded = (mean + half) >> FractionBits;
        return Vector.Max(rounded, level) - Vector.Min(rounded, level);
    }
}
