namespace Egret.Vision.Motion;

/// <summary>Measures of the pixels in a silhouette, which tell a body from light, shadow and blur.</summary>
internal readonly struct Surface
{
    private const int Black = 16;

    // A sharp step puts at least half of its height between two pixels. An insect at the lens puts a quarter there.
    private const float SharpShare = 0.36f;

    // So that a few strong edges do not decide whether the ground's faint texture shows through.
    private const int FaintLevels = 8;

    /// <param name="expected">The settled scene, in the present light.</param>
    /// <param name="differs">1 where the two differ.</param>
    public Surface(Thumbnail now, byte[] expected, byte[] differs, (int Left, int Top, int Right, int Bottom) box, int threshold)
    {
        var (pixels, width) = (now.Pixels, now.Width);
        int left = Math.Max(2, box.Left - 2), right = Math.Min(width - 3, box.Right + 2);
        int top = Math.Max(2, box.Top - 2), bottom = Math.Min(now.Height - 3, box.Bottom + 2);
        long count = 0, contrast = 0, lit = 0, unlit = 0, brighter = 0;
        for (var y = top; y < bottom; y++)
        {
            for (var at = (y * width) + left; at < (y * width) + right; at++)
            {
                if (differs[at] == 0)
                    continue;
                (count, contrast) = (count + 1, contrast + Math.Abs(pixels[at] - expected[at]));
                brighter += pixels[at] > expected[at] ? 1 : 0;
                (lit, unlit) = (lit + Math.Max(1, pixels[at] - Black), unlit + Math.Max(1, expected[at] - Black));
            }
        }

        var sharpStep = Math.Max(threshold * 0.6f, SharpShare * contrast / Math.Max(1, count));
        int sharp = 0, inner = 0, deep = 0, detailed = 0;
        Regression inside = default, outside = default;
        bool IsInner(int at) =>
            (differs[at] & differs[at - 1] & differs[at + 1] & differs[at - width] & differs[at + width]) != 0;
        for (var y = top; y < bottom; y++)
        {
            for (var at = (y * width) + left; at < (y * width) + right; at++)
            {
                foreach (var next in (ReadOnlySpan<int>)[at + 1, at + width])
                {
                    int step = pixels[next] - pixels[at], oldStep = expected[next] - expected[at];
                    if ((differs[at] | differs[next]) == 0)
                    {
                        outside.Add(oldStep, step);
                        continue;
                    }

                    sharp += Math.Abs(step) - Math.Abs(oldStep) >= sharpStep ? 1 : 0;
                    if (!IsInner(at) || !IsInner(next))
                        continue;
                    inner++;
                    if (!IsInner(at - 1) || !IsInner(at + 1) || !IsInner(at - width) || !IsInner(at + width))
                        continue;
                    // Light multiplies the ground's pattern, and adds none of its own.
                    var gain = Math.Max(1f, pixels[at] - Black) / Math.Max(1, expected[at] - Black);
                    (deep, detailed) = (deep + 1, detailed + (Math.Abs(step - (gain * oldStep)) > threshold * 0.4f ? 1 : 0));
                    inside.Add(oldStep, step);
                }
            }
        }

        var light = (float)lit / Math.Max(1, unlit);
        Pixels = (int)count;
        IsDark = brighter < count * 0.15f;
        Fill = (float)count / ((box.Right - box.Left) * (box.Bottom - box.Top));
        Thickness = (IsDark ? deep : inner) / (2f * Math.Max(1, count));
        Sharpness = sharp / (2f * (box.Right - box.Left + box.Bottom - box.Top));
        Detail = (float)detailed / Math.Max(1, deep);
        // On ground with no pattern, a plain dark patch may well be a shadow.
        ShowsGround = outside.Slope < 0.3f ? light < 1 : inside.Slope > 0.25f * Math.Min(1, light) * outside.Slope;
    }

    public int Pixels { get; }

    /// <summary>The share of its box that it covers.</summary>
    public float Fill { get; }

    /// <summary>The share of it that is not rim.</summary>
    public float Thickness { get; }

    /// <summary>The length of its sharp edges, against that of its box's outline.</summary>
    public float Sharpness { get; }

    /// <summary>The share of its inside that has a pattern of its own.</summary>
    public float Detail { get; }

    public bool ShowsGround { get; }

    /// <summary>Whether nearly all of it is darker than the ground. It must then be thicker than a walker's shadow.</summary>
    public bool IsDark { get; }

    public bool IsSolid =>
        Fill >= 0.25f && Thickness >= (IsDark ? 0.3f : 0.15f) && Sharpness >= 0.4f && (Detail >= 0.2f || !ShowsGround);

    /// <summary>How much of the ground's steps in brightness is still there.</summary>
    private struct Regression
    {
        private long products, squares;

        public readonly float Slope => (float)products / Math.Max(1, squares);

        public void Add(int before, int after)
        {
            (before, after) = (Math.Clamp(before, -FaintLevels, FaintLevels), Math.Clamp(after, -FaintLevels, FaintLevels));
            (products, squares) = (products + (before * after), squares + (before * before));
        }
    }
}
