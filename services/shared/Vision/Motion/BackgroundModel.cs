namespace Egret.Vision.Motion;

/// <summary>
/// The scene as it was wherever it last held still for a while. A sign is part of it; someone who just came is not.
/// </summary>
public sealed class BackgroundModel(Thumbnail now, CellGrid grid)
{
    private const long SettlesAfterUs = 8_000_000;
    private const long UpdateEveryUs = 900_000;

    // A view that has moved has motion along all its edges.
    private const double LeastShakenShare = 0.04;

    private readonly byte[] settled = new byte[now.Pixels.Length];
    private readonly long[] movedUs = new long[grid.Count];
    private long updatedUs;

    public CameraShake Shake { get; } = new(now.Width, now.Height);

    internal byte[] Pixels => settled;

    public void Update(Change change, long timeUs)
    {
        if (change.Fresh || Shake.HasSettledElsewhere(timeUs, SettlesAfterUs))
            now.Pixels.CopyTo(settled, 0);
        if (Shake.IsShaking || change.Blobs.Sum(blob => blob.Cells.Count) > grid.Count * LeastShakenShare)
            Shake.Measure(settled, now.Pixels, timeUs);
        foreach (var cell in change.Blobs.SelectMany(blob => grid.CellsOf(blob.Box, margin: 1)))
            movedUs[cell] = timeUs;
        if (Math.Abs(timeUs - updatedUs) < UpdateEveryUs)
            return;
        updatedUs = timeUs;
        if (Shake.IsShaking)
        {
            CreepWhileShaking();
            return;
        }

        // Or the parts that are kept would be of another exposure than those that are renewed.
        Luma.Expose(settled, Luma.MedianGain(settled, now.Pixels), settled);
        for (var cell = 0; cell < movedUs.Length; cell++)
        {
            if (Math.Abs(timeUs - movedUs[cell]) >= SettlesAfterUs)
                grid.Copy(cell, now.Pixels, settled);
        }
    }

    /// <summary>The share of a box that differs from the settled scene in a way that a lamp or a shadow cannot explain.</summary>
    public float Novelty(Rect box, int threshold)
    {
        var area = box.Scale(now.Width, now.Height);
        int left = Math.Clamp((int)area.Left, 0, now.Width - 1),
            right = Math.Clamp((int)MathF.Ceiling(area.Right), left + 1, now.Width);
        int top = Math.Clamp((int)area.Top, 0, now.Height - 1),
            bottom = Math.Clamp((int)MathF.Ceiling(area.Bottom), top + 1, now.Height);
        var count = (right - left) * (bottom - top);

        long sumOld = 0, sumNew = 0, squares = 0, products = 0;
        for (var y = top; y < bottom; y++)
        {
            for (var x = left; x < right; x++)
            {
                int old = SettledAt(x, y), seen = now.Pixels[(y * now.Width) + x];
                (sumOld, sumNew) = (sumOld + old, sumNew + seen);
                (squares, products) = (squares + (old * old), products + (old * seen));
            }
        }

        // Light scales and shifts a pattern; it does not erase one.
        var gain = Math.Clamp(
            ((double)products * count - (double)sumOld * sumNew)
                / Math.Max(1, (double)squares * count - (double)sumOld * sumOld),
            0.4,
            8);
        var offset = (sumNew - (gain * sumOld)) / count;
        var unlike = 0;
        for (var y = top; y < bottom; y++)
        {
            for (var x = left; x < right; x++)
            {
                var (darkest, brightest) = SettledRangeAt(x, y);
                var seen = now.Pixels[(y * now.Width) + x] - offset;
                var wasInView = Shake.IsInView(x + Shake.Offset.X, y + Shake.Offset.Y);
                unlike += wasInView && (seen < (gain * darkest) - threshold || seen > (gain * brightest) + threshold) ? 1 : 0;
            }
        }

        return (float)unlike / count;
    }

    /// <summary>No edge holds still then, so the scene follows the daylight by a level at a time.</summary>
    private void CreepWhileShaking()
    {
        for (var i = 0; i < settled.Length; i++)
        {
            int x = (i % now.Width) - Shake.Offset.X, y = (i / now.Width) - Shake.Offset.Y;
            if (Shake.IsInView(x, y))
                settled[i] += (byte)Math.Sign(now.Pixels[(y * now.Width) + x] - settled[i]);
        }
    }

    private byte SettledAt(int x, int y) => settled[
        (Math.Clamp(y + Shake.Offset.Y, 0, now.Height - 1) * now.Width) + Math.Clamp(x + Shake.Offset.X, 0, now.Width - 1)];

    /// <summary>A shaking view also turns a little, and lands between pixels.</summary>
    private (int Darkest, int Brightest) SettledRangeAt(int x, int y)
    {
        var (reach, darkest, brightest) = (Shake.IsShaking ? 1 : 0, 255, 0);
        for (var down = -reach; down <= reach; down++)
        {
            for (var across = -reach; across <= reach; across++)
            {
                var level = SettledAt(x + across, y + down);
                (darkest, brightest) = (Math.Min(darkest, level), Math.Max(brightest, level));
            }
        }

        return (darkest, brightest);
    }
}
