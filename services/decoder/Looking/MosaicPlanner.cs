using System.Numerics;
using Egret.Vision;

namespace Egret.Decoder.Looking;

/// <summary>The pictures that a model takes: its own size, or with a step above 0, any multiple of that.</summary>
internal readonly record struct Canvas(int Width, int Height, int Step);

/// <summary>A place worth a look.</summary>
/// <param name="Box">In fractions of the frame.</param>
/// <param name="Thing">The smallest thing expected in it.</param>
/// <param name="Known">Whether all in it have been recognised, and need only be followed.</param>
internal readonly record struct Interest(Rect Box, Rect Thing, bool Known = false);

/// <summary>
/// Crops each place at the scale at which its things are best recognised, and packs the crops into as few pixels as
/// it can, since an inference costs in proportion to them. One frame never costs more than the model's own size.
/// </summary>
internal sealed class MosaicPlanner(int frameWidth, int frameHeight, Canvas canvas)
{
    // In pixels of the mosaic. A thing's size is the side of a square of its area. On the labelled clips, following
    // at the smaller size tracks as well as at 64, for a third of the pixels.
    private const float PixelsToRecognise = 48;
    private const float PixelsToFollow = 27;
    private const float MarginPixels = 11;
    private const float SmallestTile = 52;
    private const int Gap = 4;
    private const int MaxCrops = 24;
    private const float MostEnlarged = 1.25f;

    private readonly Rect frame = new(0, 0, frameWidth, frameHeight);
    private readonly float budget = canvas.Width * canvas.Height;

    public Mosaic Plan(IReadOnlyList<Interest> interests)
    {
        var crops = interests.Select(CropOf).ToList();
        var together = crops.Aggregate(Crop.Join);
        if (crops.Count > MaxCrops)
            return Fit([together]).Mosaic;
        Merge(crops);
        var (apart, shrink) = Fit(crops);
        if (shrink >= 1 || crops.Count == 1)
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
                var joined = Crop.Join(crops[first], crops[second]);
                if (joined.Pixels > (crops[first].Pixels + crops[second].Pixels) * 1.1f)
                    continue;
                crops[first] = joined;
                crops.RemoveAt(second);
                (first, second) = (0, 0);
            }
        }
    }

    private Crop CropOf(Interest interest)
    {
        var box = interest.Box.Scale(frameWidth, frameHeight);
        var thing = MathF.Sqrt(Math.Max(1, interest.Thing.Scale(frameWidth, frameHeight).Area));
        var wholeFrame = MathF.Sqrt(budget / frame.Area);
        // A speck of motion is more often part of something than all of it, so the finest scale follows the frame.
        var finest = Math.Min(MostEnlarged, 3 * wholeFrame);
        var scale = Math.Min(Math.Max((interest.Known ? PixelsToFollow : PixelsToRecognise) / thing, wholeFrame / 2), finest);
        var margin = Math.Max(MarginPixels / scale, thing * 0.2f);
        var size = Vector2.Min(Vector2.Max(box.Size + new Vector2(2 * margin), new(SmallestTile / scale)), frame.Size);
        return new(Rect.Around(Vector2.Clamp(box.Centre, size / 2, frame.Size - (size / 2)), size), scale);
    }

    private (Mosaic Mosaic, float Shrink) Fit(List<Crop> crops)
    {
        for (var shrink = Math.Min(1, MathF.Sqrt(budget / crops.Sum(crop => crop.Pixels))); ; shrink *= 0.95f)
        {
            var tiles = crops
                .Select(crop => (Crop: crop.Area.Scale(1f / frameWidth, 1f / frameHeight), Size: SizeOf(crop, shrink)))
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
        Vector2.Max(Vector2.One, Vector2.Truncate(crop.Area.Size * crop.Scale * shrink));

    /// <summary>Tallest first, each on the first shelf that has room.</summary>
    private Mosaic Shelve(List<(Rect Crop, Vector2 Size)> tiles, int width)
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

            placed.Add(new(crop, new Rect(0, 0, size.X, size.Y).Move(shelfEnds[shelf])));
            shelfEnds[shelf] += new Vector2(size.X + Gap, 0);
        }

        return new(
            width,
            canvas.Step == 0 ? Math.Max(height, canvas.Height) : (height + canvas.Step - 1) / canvas.Step * canvas.Step,
            placed);
    }

    /// <param name="Area">In pixels of the frame.</param>
    private readonly record struct Crop(Rect Area, float Scale)
    {
        public float Pixels => Area.Area * Scale * Scale;

        public static Crop Join(Crop first, Crop second) =>
            new(first.Area.Union(second.Area), Math.Max(first.Scale, second.Scale));
    }
}
