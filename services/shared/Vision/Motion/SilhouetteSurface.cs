namespace Egret.Vision.Motion;

/// <summary>The pixels in one silhouette, and whether they are those of a body or of light, shadow or blur.</summary>
internal sealed class SilhouetteSurface
{
    // A sharp step puts at least half of its height between two pixels. An insect at the lens puts a quarter there.
    private const float SharpShare = 0.36f;

    private readonly byte[] pixels, expected, differs;
    private readonly int width, threshold;
    private readonly (int Left, int Top, int Right, int Bottom) box, around;
    private int brighter, sharpSteps, innerSteps, deepSteps, detailedSteps;
    private long contrast, lit, unlit;
    private Regression inside, outside;

    /// <param name="expected">The settled scene, in the present light.</param>
    /// <param name="differs">1 where the two differ.</param>
    public SilhouetteSurface(
        Thumbnail now, byte[] expected, byte[] differs, (int Left, int Top, int Right, int Bottom) box, int threshold)
    {
        (pixels, width) = (now.Pixels, now.Width);
        (this.expected, this.differs, this.box, this.threshold) = (expected, differs, box, threshold);
        around = (
            Math.Max(2, box.Left - 2), Math.Max(2, box.Top - 2), Math.Min(width - 3, box.Right + 2),
            Math.Min(now.Height - 3, box.Bottom + 2));
        MeasureLevels();
        MeasureSteps();
    }

    public int Pixels { get; private set; }

    public bool IsSolid =>
        Fill >= 0.25f && Thickness >= (IsDark ? 0.3f : 0.15f) && Sharpness >= 0.7f && (Detail >= 0.2f || !ShowsGround);

    /// <summary>The share of its box that it covers.</summary>
    private float Fill => (float)Pixels / ((box.Right - box.Left) * (box.Bottom - box.Top));

    /// <summary>Whether nearly all of it is darker than the ground. It must then be thicker than a walker's shadow.</summary>
    private bool IsDark => brighter < Pixels * 0.15f;

    /// <summary>The share of it that is not rim.</summary>
    private float Thickness => (IsDark ? deepSteps : innerSteps) / (2f * Math.Max(1, Pixels));

    /// <summary>The length of its sharp edges, against that of its box's outline.</summary>
    private float Sharpness => sharpSteps / (2f * (box.Right - box.Left + box.Bottom - box.Top));

    /// <summary>The share of its inside that has a pattern of its own.</summary>
    private float Detail => (float)detailedSteps / Math.Max(1, deepSteps);

    // On ground with no pattern, a plain dark patch may well be a shadow.
    private bool ShowsGround => outside.Slope < 0.3f
        ? lit < unlit
        : inside.Slope > 0.25f * Math.Min(1, (float)lit / Math.Max(1, unlit)) * outside.Slope;

    private void MeasureLevels()
    {
        for (var y = around.Top; y < around.Bottom; y++)
        {
            for (var at = (y * width) + around.Left; at < (y * width) + around.Right; at++)
            {
                if (differs[at] == 0)
                    continue;
                (Pixels, brighter) = (Pixels + 1, brighter + (pixels[at] > expected[at] ? 1 : 0));
                contrast += Math.Abs(pixels[at] - expected[at]);
                (lit, unlit) = (lit + Luma.LightOf(pixels[at]), unlit + Luma.LightOf(expected[at]));
            }
        }
    }

    private void MeasureSteps()
    {
        var leastSharp = Math.Max(threshold * 0.6f, SharpShare * contrast / Math.Max(1, Pixels));
        for (var y = around.Top; y < around.Bottom; y++)
        {
            for (var at = (y * width) + around.Left; at < (y * width) + around.Right; at++)
            {
                MeasureStep(at, at + 1, leastSharp);
                MeasureStep(at, at + width, leastSharp);
            }
        }
    }

    private void MeasureStep(int at, int next, float leastSharp)
    {
        int step = pixels[next] - pixels[at], groundStep = expected[next] - expected[at];
        if ((differs[at] | differs[next]) == 0)
        {
            outside.Add(groundStep, step);
            return;
        }

        sharpSteps += Math.Abs(step) - Math.Abs(groundStep) >= leastSharp ? 1 : 0;
        if (!IsInner(at) || !IsInner(next))
            return;
        innerSteps++;
        if (!IsInner(at - 1) || !IsInner(at + 1) || !IsInner(at - width) || !IsInner(at + width))
            return;

        // Light multiplies the ground's pattern, and adds none of its own.
        var gain = (float)Luma.LightOf(pixels[at]) / Luma.LightOf(expected[at]);
        deepSteps++;
        detailedSteps += Math.Abs(step - (gain * groundStep)) > threshold * 0.4f ? 1 : 0;
        inside.Add(groundStep, step);
    }

    private bool IsInner(int at) =>
        (differs[at] & differs[at - 1] & differs[at + 1] & differs[at - width] & differs[at + width]) != 0;

    /// <summary>How much of the ground's steps in brightness is still there.</summary>
    private struct Regression
    {
        // So that a few strong edges do not decide whether the ground's faint texture shows through.
        private const int FaintLevels = 8;

        private long products, squares;

        public readonly float Slope => (float)products / Math.Max(1, squares);

        public void Add(int before, int after)
        {
            (before, after) = (Math.Clamp(before, -FaintLevels, FaintLevels), Math.Clamp(after, -FaintLevels, FaintLevels));
            (products, squares) = (products + (before * after), squares + (before * before));
        }
    }
}
