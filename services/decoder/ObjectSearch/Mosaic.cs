using System.Numerics;
using Egret.Decoder.Pictures;
using Egret.Decoder.Video;
using Egret.Vision;

namespace Egret.Decoder.ObjectSearch;

/// <param name="Crop">In fractions of the frame.</param>
/// <param name="Place">In whole pixels of the mosaic.</param>
internal readonly record struct Tile(Rect Crop, Rect Place, bool IsFlattened = false);

/// <summary>Crops of one frame side by side, so that one inference looks at them all.</summary>
internal sealed record Mosaic(int Width, int Height, IReadOnlyList<Tile> Tiles)
{
    private const byte Grey = 114;
    private const float EdgePixels = 2;

    public int Bytes => 3 * Width * Height;

    public void Draw(Frame frame, Span<byte> planes)
    {
        planes.Fill(Grey);
        var area = Width * Height;
        foreach (var (crop, place, _) in Tiles)
        {
            using var rows = new RgbRows(frame, crop, (int)place.Width, (int)place.Height);
            for (var y = 0; y < place.Height; y++)
            {
                var at = (((int)place.Top + y) * Width) + (int)place.Left;
                rows.WritePlanes(y, planes[at..], planes[(area + at)..], planes[((2 * area) + at)..]);
            }
        }
    }

    /// <summary>
    /// Takes a box on the mosaic back to the frame. It is cut if it reaches a side of its crop that is not the frame's.
    /// </summary>
    public (Rect Box, bool Cut, Tile Tile)? Locate(Rect found)
    {
        var pixels = found.Scale(Width, Height);
        var tile = Tiles.MaxBy(tile => pixels.ShareIn(tile.Place));
        var (crop, place, _) = tile;
        if (pixels.ShareIn(place) < 0.6)
            return null;
        var inner = place.Grow(-EdgePixels, -EdgePixels);
        var cut = (pixels.Left < inner.Left && crop.Left > 0.001) || (pixels.Right > inner.Right && crop.Right < 0.999)
            || (pixels.Top < inner.Top && crop.Top > 0.001) || (pixels.Bottom > inner.Bottom && crop.Bottom < 0.999);
        var box = pixels.Intersect(place)
            .Move(-new Vector2(place.Left, place.Top))
            .Scale(crop.Width / place.Width, crop.Height / place.Height)
            .Move(new(crop.Left, crop.Top));
        return (box, cut, tile);
    }
}
