using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Egret.Vision.Motion;

/// <summary>Arithmetic on whole thumbnails.</summary>
internal static class Luma
{
    private const int SampleEvery = 7;
    private const int Black = 16, GainSteps = 64;

    /// <summary>Sets <paramref name="changed"/> to 1 where the two differ by more than the threshold and are watched.</summary>
    /// <returns>How many do.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Compare(byte[] first, byte[] second, byte[] watched, byte threshold, byte[] changed)
    {
        var i = 0;
        for (; i <= first.Length - Vector<byte>.Count; i += Vector<byte>.Count)
        {
            Vector<byte> a = new(first, i), b = new(second, i);
            (Vector.GreaterThan(Vector.Max(a, b) - Vector.Min(a, b), new(threshold)) & new Vector<byte>(watched, i)).CopyTo(
                changed,
                i);
        }

        for (; i < first.Length; i++)
            changed[i] = Math.Abs(first[i] - second[i]) > threshold ? watched[i] : default;
        return changed.AsSpan().Count((byte)1);
    }

    /// <summary>The same, where all is watched.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Compare(byte[] first, byte[] second, byte threshold, byte[] changed)
    {
        Array.Fill(changed, (byte)1);
        Compare(first, second, changed, threshold, changed);
    }

    /// <summary>A level above video's black, and never 0, so that two can be divided.</summary>
    public static int LightOf(byte level) => Math.Max(1, level - Black);

    /// <summary>How many times brighter most of the second is than the first, as after a change of exposure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float MedianGain(byte[] first, byte[] second)
    {
        const int Stride = (4 * SampleEvery) + 1;
        Span<int> histogram = stackalloc int[4 * GainSteps];
        for (var i = 0; i < first.Length; i += Stride)
        {
            var gain = (float)LightOf(second[i]) / LightOf(first[i]);
            histogram[Math.Min(histogram.Length - 1, (int)((gain * GainSteps) + 0.5f))]++;
        }

        var median = 0;
        for (var seen = histogram[0]; seen <= (first.Length - 1) / Stride / 2; seen += histogram[median])
            median++;
        return (float)median / GainSteps;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Expose(byte[] pixels, float gain, byte[] result)
    {
        pixels.CopyTo(result, 0);
        if (gain == 1)
            return;
        Span<byte> levels = stackalloc byte[256];
        for (var level = 0; level < levels.Length; level++)
            levels[level] = (byte)Math.Clamp(Black + ((level - Black) * gain) + 0.5f, 0, 255);
        foreach (ref var pixel in result.AsSpan())
            pixel = levels[pixel];
    }

    /// <summary>Moves each pixel one level towards the target, which follows dusk and averages noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Creep(byte[] pixels, byte[] target)
    {
        var vectors = MemoryMarshal.Cast<byte, Vector<byte>>(pixels.AsSpan());
        var targets = MemoryMarshal.Cast<byte, Vector<byte>>(target);
        // A comparison gives -1 where it holds.
        for (var i = 0; i < vectors.Length; i++)
            vectors[i] += Vector.GreaterThan(vectors[i], targets[i]) - Vector.LessThan(vectors[i], targets[i]);
        for (var i = vectors.Length * Vector<byte>.Count; i < pixels.Length; i++)
            pixels[i] += (byte)Math.Sign(target[i] - pixels[i]);
    }

    /// <summary>How much brighter most of the second is than the first.</summary>
    public static int MedianRise(byte[] first, byte[] second)
    {
        Span<int> histogram = stackalloc int[511];
        for (var i = 0; i < first.Length; i += SampleEvery)
            histogram[255 + second[i] - first[i]]++;
        var median = 0;
        for (var seen = histogram[0]; seen <= first.Length / SampleEvery / 2; seen += histogram[median])
            median++;
        return median - 255;
    }

    /// <summary>
    /// Moves each pixel towards the target, but only in the direction of <paramref name="rise"/> and by no more.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Follow(byte[] pixels, byte[] target, int rise, byte[] result)
    {
        for (var i = 0; i < pixels.Length; i++)
            result[i] = (byte)(pixels[i] + Math.Clamp(target[i] - pixels[i], Math.Min(rise, 0), Math.Max(rise, 0)));
    }

    /// <summary>The span of levels that holds all but the darkest and brightest 4%.</summary>
    public static int Contrast(byte[] pixels)
    {
        Span<int> histogram = stackalloc int[256];
        for (var i = 0; i < pixels.Length; i += SampleEvery)
            histogram[pixels[i]]++;
        var tail = pixels.Length / SampleEvery / 25;
        int low = 0, high = 255;
        for (var seen = histogram[low]; seen < tail; seen += histogram[low])
            low++;
        for (var seen = histogram[high]; seen < tail; seen += histogram[high])
            high--;
        return high - low;
    }

    /// <summary>Writes <paramref name="pixels"/> as they would be in the light of <paramref name="model"/>.</summary>
    public static void Relight(byte[] pixels, byte[] model, byte[] result)
    {
        var (mean, spread) = Moments(pixels);
        var (modelMean, modelSpread) = Moments(model);
        var gain = modelSpread / Math.Max(spread, 1);
        for (var i = 0; i < pixels.Length; i++)
            result[i] = (byte)Math.Clamp(((pixels[i] - mean) * gain) + modelMean + 0.5, 0, 255);
    }

    private static (double Mean, double Spread) Moments(byte[] pixels)
    {
        long sum = 0, squares = 0;
        foreach (var pixel in pixels)
            (sum, squares) = (sum + pixel, squares + (pixel * pixel));
        var mean = (double)sum / pixels.Length;
        return (mean, Math.Sqrt(Math.Max(0, ((double)squares / pixels.Length) - (mean * mean))));
    }
}
