namespace Egret.Vision.Motion;

/// <summary>All of a moving thing that stands out from the settled scene. Motion alone shows only its edges.</summary>
/// <param name="Box">In fractions of the picture.</param>
/// <param name="IsSolid">Whether it is in focus and hides what is behind it, unlike light, shadow, rain and insects.</param>
public readonly record struct Silhouette(Rect Box, bool IsSolid);

/// <summary>Finds the silhouettes where something moves. Elsewhere, a difference may be any change of light.</summary>
public sealed class Silhouettes(Thumbnail now, BackgroundModel scene)
{
    private const int LeastPixels = 30;
    private const int MaxCount = 12;

    // Parts of one thing lie this close, where a piece of it looks like the ground.
    private const float Reach = 0.012f;

    private readonly byte[] expected = new byte[now.Pixels.Length];
    private readonly byte[] differs = new byte[now.Pixels.Length];

    /// <param name="followed">Where things are expected. A plain or slow one shows motion only along its front.</param>
    /// <returns>The largest first.</returns>
    public List<Silhouette> Find(IReadOnlyList<Rect> motion, IReadOnlyList<Rect> followed, int threshold)
    {
        if (motion.Count + followed.Count == 0 || scene.Shake.IsShaking)
            return [];
        Luma.Expose(scene.Pixels, Luma.MedianGain(scene.Pixels, now.Pixels), expected);
        Luma.Compare(now.Pixels, expected, (byte)threshold, differs);
        var parts = motion.OrderByDescending(box => box.Area).Take(4 * MaxCount).Select(Tighten).OfType<Rect>().ToList();
        foreach (var place in followed.Select(Tighten).OfType<Rect>())
        {
            // Two large parts are two things, which may have been taken for one while they touched.
            if (parts.Count(part => place.ShareIn(part) > 0.25) < 2 && !parts.Exists(part => place.ShareIn(part) > 0.7))
                parts.Add(place);
        }

        return [.. Join(parts).Take(MaxCount).Select(box => Describe(box, threshold)).OfType<Silhouette>()];
    }

    /// <summary>Adds each part to a larger one that it overlaps much, or that it is a mere fragment beside.</summary>
    private static List<Rect> Join(List<Rect> parts)
    {
        List<Rect> things = [];
        foreach (var part in parts.OrderByDescending(part => part.Area))
        {
            var at = things.FindIndex(thing => part.ShareIn(thing) > 0.3
                || (thing.Grow(Reach, Reach).Overlaps(part) && (part.Area < thing.Area * 0.35f || thing.Area < 0.01f)));
            if (at < 0)
                things.Add(part);
            else
                things[at] = things[at].Union(part);
        }

        return things;
    }

    private (int Left, int Top, int Right, int Bottom) PixelsOf(Rect box) =>
        box.Intersect(Rect.Whole).Scale(now.Width, now.Height) is var (left, top, right, bottom)
            ? ((int)MathF.Round(left), (int)MathF.Round(top), (int)MathF.Round(right), (int)MathF.Round(bottom))
            : default;

    /// <summary>The box of the pixels in it that differ, without stray ones. Null if there are hardly any.</summary>
    private Rect? Tighten(Rect box)
    {
        var (left, top, right, bottom) = PixelsOf(box);
        if (right <= left || bottom <= top)
            return null;
        int[] columns = new int[right - left], rows = new int[bottom - top];
        for (var y = top; y < bottom; y++)
        {
            for (var x = left; x < right; x++)
            {
                columns[x - left] += differs[(y * now.Width) + x];
                rows[y - top] += differs[(y * now.Width) + x];
            }
        }

        static (int From, int To) Span(int[] counts)
        {
            var least = Math.Max(2, counts.Max() / 10);
            return (Array.FindIndex(counts, count => count >= least), Array.FindLastIndex(counts, count => count >= least) + 1);
        }

        var (across, down) = (Span(columns), Span(rows));
        return across.From < 0 || down.From < 0 || rows.Sum() < LeastPixels / 3
            ? null
            : new Rect(left + across.From, top + down.From, left + across.To, top + down.To)
                .Scale(1f / now.Width, 1f / now.Height);
    }

    private Silhouette? Describe(Rect box, int threshold)
    {
        var surface = new SilhouetteSurface(now, expected, differs, PixelsOf(box), threshold);
        return surface.Pixels < LeastPixels ? null : new(box, surface.IsSolid);
    }
}
