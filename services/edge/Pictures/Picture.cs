using Egret.Vision;

namespace Egret.Edge.Pictures;

/// <summary>How a camera lays out a frame: three planes of 4:2:0, with rows that may be padded.</summary>
internal readonly record struct Layout(int Width, int Height, int Stride, int Bytes)
{
    public static Layout Packed(int width, int height) => new(width, height, width, width * height * 3 / 2);

    public Area Whole => new(0, 0, Width, Height);

    /// <summary>Rounds down as imagenode does, and keeps at least 2×2 pixels.</summary>
    public Area AreaOf(Rect percent)
    {
        static int Edge(float percent, int size) => (int)(percent * (double)size / 100);
        int left = Math.Min(Edge(percent.Left, Width), Width - 2), top = Math.Min(Edge(percent.Top, Height), Height - 2);
        return new(left, top, Math.Max(2, Edge(percent.Right, Width) - left), Math.Max(2, Edge(percent.Bottom, Height) - top));
    }
}

/// <summary>A rectangle of whole pixels.</summary>
internal readonly record struct Area(int Left, int Top, int Width, int Height)
{
    public int Pixels => Width * Height;

    /// <summary>Moved and shrunk by a pixel at most, so that it holds whole samples of colour.</summary>
    public Area Even => new(Left & ~1, Top & ~1, Width & ~1, Height & ~1);
}

/// <summary>In JPEG's Y, Cb and Cr.</summary>
internal readonly record struct Colour(byte Y, byte Blue, byte Red)
{
    public static Colour FromBgr(double blue, double green, double red)
    {
        static byte Level(double value) => (byte)Math.Clamp(Math.Round(value), 0, 255);
        var y = (0.299 * red) + (0.587 * green) + (0.114 * blue);
        return new(Level(y), Level(128 + (0.564 * (blue - y))), Level(128 + (0.713 * (red - y))));
    }
}

/// <summary>
/// A frame as the camera gave it, in JPEG's own full-range YCbCr. Its luma is the grey picture that detectors want,
/// so nothing is converted unless a raw array is to be sent.
/// </summary>
internal sealed class Picture(Layout layout)
{
    public Layout Layout => layout;

    public byte[] Bytes { get; } = new byte[layout.Bytes];

    /// <summary>When it came, in local time.</summary>
    public DateTimeOffset Time { get; set; }

    /// <summary>When it came, on a clock that never jumps.</summary>
    public long SteadyUs { get; set; }

    public static Picture Black(int width, int height)
    {
        var picture = new Picture(Layout.Packed(width, height));
        picture.Bytes.AsSpan(width * height).Fill(128);
        return picture;
    }

    public BytePlane Luma(Area area) => new(Bytes.AsSpan(Offsets(area.Left, area.Top).Y), area.Width, area.Height, layout.Stride);

    /// <summary>Where a pixel's three samples are in <see cref="Bytes"/>.</summary>
    public (int Y, int Blue, int Red) Offsets(int x, int y)
    {
        var lumaBytes = layout.Stride * layout.Height;
        var blue = lumaBytes + (y / 2 * (layout.Stride / 2)) + (x / 2);
        return ((y * layout.Stride) + x, blue, blue + (lumaBytes / 4));
    }

    public byte[] ToBgr(Area area)
    {
        static byte Level(int value) => (byte)Math.Clamp(value >> 16, 0, 255);
        var bgr = GC.AllocateUninitializedArray<byte>(area.Pixels * 3);
        var at = 0;
        for (var y = area.Top; y < area.Top + area.Height; y++)
        {
            var row = Offsets(0, y);
            for (var x = area.Left; x < area.Left + area.Width; x++)
            {
                var luma = (Bytes[row.Y + x] << 16) + 32768;
                int blue = Bytes[row.Blue + (x >> 1)] - 128, red = Bytes[row.Red + (x >> 1)] - 128;
                bgr[at++] = Level(luma + (116130 * blue));
                bgr[at++] = Level(luma - (22554 * blue) - (46802 * red));
                bgr[at++] = Level(luma + (91881 * red));
            }
        }

        return bgr;
    }
}
