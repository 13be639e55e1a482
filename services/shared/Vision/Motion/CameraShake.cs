using System.Numerics;
using System.Runtime.CompilerServices;

namespace Egret.Vision.Motion;

/// <summary>Finds how far wind or a knock has moved the whole view from where the settled scene has it.</summary>
public sealed class CameraShake(int width, int height)
{
    // In pixels of the thumbnail. Further than this, it is another view.
    private const int Reach = 12;
    private const int SampleEvery = 7;

    private const long CalmAfterUs = 12_000_000;

    private long shiftedUs, steadySinceUs;
    private Vector2 least, most;

    /// <summary>Where a pixel of the present view lies in the settled scene, from its own place.</summary>
    public (int X, int Y) Offset { get; private set; }

    public bool IsShaking { get; private set; }

    /// <summary>How far a fixed thing may lately have seemed to travel, in fractions of the picture.</summary>
    public Vector2 Play => IsShaking ? (most - least + Vector2.One) / new Vector2(width, height) : default;

    public bool IsInView(int x, int y) => (uint)x < width && (uint)y < height;

    /// <summary>Whether the view has stayed this long in one new place, as after a knock.</summary>
    public bool HasSettledElsewhere(long timeUs, long forUs) => Offset != default && Math.Abs(timeUs - steadySinceUs) >= forUs;

    public void Measure(byte[] settled, byte[] now, long timeUs)
    {
        var unshifted = Difference(settled, now, 0, 0, int.MaxValue);
        // Whatever crosses a steady view, no shift of the whole explains it this well.
        var (best, offset) = (unshifted * 6 / 10, (X: 0, Y: 0));
        for (var y = -Reach; y <= Reach; y++)
        {
            for (var x = -Reach; x <= Reach; x++)
            {
                if (Difference(settled, now, x, y, best) is var difference && difference < best)
                    (best, offset) = (difference, (x, y));
            }
        }

        (steadySinceUs, Offset) = (offset == Offset ? steadySinceUs : timeUs, offset);
        if (offset != default)
        {
            (IsShaking, shiftedUs) = (true, timeUs);
            (least, most) = (Vector2.Min(least, new(offset.X, offset.Y)), Vector2.Max(most, new(offset.X, offset.Y)));
        }
        else if (Math.Abs(timeUs - shiftedUs) >= CalmAfterUs)
        {
            (IsShaking, least, most) = (false, default, default);
        }
    }

    /// <summary>Over every few rows, and only until it passes <paramref name="enough"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Difference(byte[] settled, byte[] now, int right, int down, int enough)
    {
        var sum = 0;
        for (var y = Reach; y < height - Reach && sum < enough; y += SampleEvery)
        {
            var sums = Vector<ushort>.Zero;
            for (var x = Reach; x <= width - Reach - Vector<byte>.Count; x += Vector<byte>.Count)
            {
                Vector<byte> seen = new(now, (y * width) + x), known = new(settled, ((y + down) * width) + x + right);
                // Clipped, so that a few bright things do not outweigh the scene.
                Vector.Widen(Vector.Min(Vector.Max(seen, known) - Vector.Min(seen, known), new(40)), out var low, out var high);
                sums += low + high;
            }

            sum += Vector.Sum(sums);
        }

        return sum;
    }
}
