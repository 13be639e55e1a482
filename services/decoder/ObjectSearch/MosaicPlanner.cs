using System.Numerics;
using Egret.Vision;

namespace Egret.Decoder.ObjectSearch;

/// <summary>The pictures that a model takes: its own size, or with a step above 0, any multiple of that.</summary>
internal readonly record struct Canvas(int Width, int Height, int Step);

/// <summary>
/// Crops each place at the scale at which its objects are best recognised, and packs the crops into as few pixels as
/// it can, since an inference costs in proportion to them. One picture is never larger than the model's own size.
/// </summary>
/// <param name="frameWidth">In square pixels, so that the model sees objects in their true shape.</param>
internal sealed class MosaicPlanner(int frameWidth, int frameHeight, Canvas canvas)
{
    // In pixels of the mosaic.
    private const float SmallestTile = 52;
    private const int Gap = 4;
    private const int MaxCrops = 24;

    private readonly Rect frame = new(0, 0, frameWidth, frameHeight);
    private readonly float budget = canvas.Width * canvas.Height;

    public Mosaic Plan(IReadOnlyList<SearchRegion> regions)
    {
        var crops = regions.Select(CropOf).ToList();
        var together = crops.Aggregate(Crop.Join);
        if (crops.Count > MaxCrops)
            return Fit([together]).Mosaic;
        Merge(crops);
        var (apart, shrink) = Fit(crops);
        if (shrink >= 1 || crops.Count == 1 || crops.Exists(crop => crop.Squash != 1))
            return apart;
        // When everything has to shrink, one crop of it all may shrink less.
        var (whole, wholeShrink) = Fit([together]);
        return wholeShrink >= shrink ? whole : apart;
    }

    private static void Merge(List<Crop> crops)
    {
        for (var first = 0; first < crops.Count; first++)
        {
            for (var second = first + 1; second < crops.Count; second++)
            {
                var (one, other) = (crops[first], crops[second]);
                var joined = Crop.Join(one, other);
                if (one.Squash != other.Squash || joined.Pixels > (one.Pixels + other.Pixels) * 1.1f)
                    continue;
                crops[first] = joined;
                crops.RemoveAt(second);
                (first, second) = (0, 0);
            }
        }
    }

    private Crop CropOf(SearchRegion region)
    {
        var box = region.Box.Scale(frameWidth, frameHeight);
        var thing = MathF.Sqrt(Math.Max(1, region.Thing.Scale(frameWidth, frameHeight).Area));
        var wholeFrame = MathF.Sqrt(budget / frame.Area);
        var view = region.View;
        // A speck of motion is more often part of something than all of it, so the finest scale follows the frame.
        var finest = view.MostEnlarged * Math.Min(1, 2.4f * wholeFrame);
        var scale = Math.Min(Math.Max(view.Pixels / thing / MathF.Sqrt(view.Squash), wholeFrame / 2), finest);
        var margin = Math.Max(view.Pixels * view.Margin / scale, thing * 0.2f);
        var size = Vector2.Min(Vector2.Max(box.Size + new Vector2(2 * margin), new(SmallestTile / scale)), frame.Size);
        return new(Rect.Around(Vector2.Clamp(box.Centre, size / 2, frame.Size - (size / 2)), size), scale, view.Squash);
    }

    private (Mosaic Mosaic, float Shrink) Fit(List<Crop> crops)
    {
        for (var shrink = Math.Min(1, MathF.Sqrt(budget / crops.Sum(crop => crop.Pixels))); ; shrink *= 0.95f)
        {
            var tiles = crops
                .Select(crop => (Crop: crop, Size: SizeOf(crop, shrink)))
                .OrderByDescending(tile => tile.Size.Y)
                .ToList();
            var widths =
                canvas.Step == 0
                    ? [canvas.Width]
                    : Enumerable.Range(1, 3 * canvas.Width / canvas.Step).Select(n => n * canvas.Step);
            var best = widths.Where(width => tiles.TrueForAll(tile => tile.Size.X <= width))
                .Select(width => Shelve(tiles, width))
                .MinBy(mosaic => mosaic.Width * mosaic.Height);
            if (best is not null && best.Width * best.Height <= budget)
                return (best, shrink);
        }
    }

    private static Vector2 SizeOf(Crop crop, float shrink) =>
        Vector2.Max(Vector2.One, Vector2.Truncate(crop.Area.Size * new Vector2(1, crop.Squash) * crop.Scale * shrink));

    /// <summary>Tallest first, each on the first shelf that has room.</summary>
    private Mosaic Shelve(List<(Crop Crop, Vector2 Size)> tiles, int width)
    {
        List<Vector2> shelfEnds = [];
        List<Tile> placed = [];
        var height = -Gap;
        foreach (var (crop, size) in tiles)
        {
            var shelf = shelfEnds.FindIndex(end => end.X + size.X <= width);
            if (shelf < 0)
            {
                shelf = shelfEnds.Count;
                shelfEnds.Add(new(0, height + Gap));
                height += Gap + (int)size.Y;
            }

            placed.Add(new(
                crop.Area.Scale(1f / frameWidth, 1f / frameHeight),
                new Rect(0, 0, size.X, size.Y).Move(shelfEnds[shelf]),
                IsFlattened: crop.Squash != 1));
            shelfEnds[shelf] += new Vector2(size.X + Gap, 0);
        }

        return new(
            width,
            canvas.Step == 0 ? Math.Max(height, canvas.Height) : (height + canvas.Step - 1) / canvas.Step * canvas.Step,
            placed);
    }

    /// <param name="Area">In pixels of the frame.</param>
    private readonly record struct Crop(Rect Area, float Scale, float Squash)
    {
        public float Pixels => Area.Area * Scale * Scale * Squash;

        public static Crop Join(Crop first, Crop second) =>
            new(first.Area.Union(second.Area), Math.Max(first.Scale, second.Scale), Math.Max(first.Squash, second.Squash));
    }
}
