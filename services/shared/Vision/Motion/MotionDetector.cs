namespace Egret.Vision.Motion;

/// <param name="Fresh">Whether this frame cannot be compared with the last: it is the first, or the light has changed.</param>
public sealed record Change(IReadOnlyList<Blob> Blobs, bool Fresh = false);

/// <param name="Threshold">The change in brightness at which a pixel has moved.</param>
/// <param name="ContourArea">The smallest patch that counts, in pixels of a picture 100 high.</param>
/// <param name="LightningThreshold">The share of the picture which, changed at once, is a change of light.</param>
public sealed record MotionSettings(int Threshold, int ContourArea, double LightningThreshold);

/// <summary>
/// Compares each frame with a reference that jumps where motion was found and creeps elsewhere. So a fast object
/// leaves no trail, and a slow one adds up until it shows.
/// </summary>
public sealed class MotionDetector
{
    // Below this share of changed pixels, a bright object leaving could be explained away as a change of light.
    private const double LeastRelitShare = 0.25;

    private readonly MotionSettings config;
    private readonly byte[] watched;
    private readonly byte[] changed;
    private readonly byte[] reference;
    private readonly byte[] expected;
    private readonly byte[] relit;
    private readonly int watchedCount;
    private readonly int leastPixels;
    private bool started;

    public MotionDetector(MotionSettings config, int frameWidth, int frameHeight, IReadOnlyList<Outline> masks)
    {
        this.config = config;
        Thumbnail = new(frameWidth, frameHeight);
        var (width, height) = (Thumbnail.Width, Thumbnail.Height);
        Grid = new(width, height);
        byte[] Blank() => new byte[width * height];
        (watched, changed, reference, expected, relit) = (Blank(), Blank(), Blank(), Blank(), Blank());
        for (var i = 0; i < watched.Length; i++)
        {
            watched[i] = masks.Any(mask => mask.Contains(new(((i % width) + 0.5f) / width, ((i / width) + 0.5f) / height)))
                ? (byte)0
                : (byte)1;
        }

        watchedCount = watched.AsSpan().Count((byte)1);
        // Frigate measures contour_area after widening each patch, which makes a small one about 2.5 times its size.
        leastPixels = Math.Max(1, (int)(config.ContourArea * (height / 100.0) * (height / 100.0) / 2.5));
    }

    public Thumbnail Thumbnail { get; }

    public CellGrid Grid { get; }

    /// <summary>The configured threshold, lowered in step with the last frame's contrast, as at night.</summary>
    public byte Threshold { get; private set; }

    /// <summary>Changes nothing that a later comparison depends on, until <see cref="Accept"/>.</summary>
    public Change Compare(BytePlane luma)
    {
        Thumbnail.Take(luma);
        var pixels = Thumbnail.Pixels;
        Threshold = (byte)Math.Clamp(config.Threshold * Math.Max(0.35, Luma.Contrast(pixels) / 255.0), 1, 254);
        if (!started)
            return new([], Fresh: true);

        // A cloud, or the camera's own exposure, moves the whole picture faster than the reference creeps.
        var rise = Luma.MedianRise(reference, pixels);
        if (rise == 0)
            reference.CopyTo(expected, 0);
        else
            Luma.Follow(reference, pixels, rise, expected);
        var count = Luma.Compare(pixels, expected, watched, Threshold, changed);
        if (Math.Abs(rise) > Threshold || count > watchedCount * config.LightningThreshold)
            return new([], Fresh: true);
        if (count > watchedCount * LeastRelitShare)
        {
            Luma.Relight(expected, pixels, relit);
            if (Luma.Compare(pixels, relit, watched, Threshold, changed) < count / 3)
                return new([], Fresh: true);
            Luma.Compare(pixels, expected, watched, Threshold, changed);
        }

        return new(count < leastPixels ? [] : Grid.FindBlobs(changed, leastPixels));
    }

    /// <summary>Makes the frame last compared the one to compare with.</summary>
    public void Accept(Change change)
    {
        started = true;
        (change.Fresh ? Thumbnail.Pixels : expected).CopyTo(reference, 0);
        Luma.Creep(reference, Thumbnail.Pixels);
        foreach (var cell in change.Blobs.SelectMany(blob => blob.Cells))
            Grid.Copy(cell, Thumbnail.Pixels, reference);
    }
}
