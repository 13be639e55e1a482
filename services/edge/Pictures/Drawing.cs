using Egret.Edge.Settings;

namespace Egret.Edge.Pictures;

/// <summary>Boxes, and the few characters that a time or a detector's state needs.</summary>
internal static class Drawing
{
    private const int GlyphWidth = 5, GlyphHeight = 7;

    // OpenCV's digits are 21 pixels high at a scale of 1.
    private const double DotsPerScale = 3;

    private const string Letters = "0123456789-:.adeghiklmnorstuvw";

    // Seven rows each, from the top; a digit in base 32 holds a row's five dots.
    private static readonly string[] Glyphs =
    [
        "ehjlphe", "4c4444e", "eh1248v", "v2421he", "26aiv22", "vgu11he", "68guhhe", "v124888", "ehhehhe", "ehhf12c",
        "000v000", "0cc0cc0", "00000cc", "00e1fhf", "11djhhf", "00ehvge", "0fhhf1e", "ggmphhh", "40c444e", "ggikoki",
        "c44444e", "00qllhh", "00mphhh", "00ehhhe", "00mpggg", "00fge1u", "88s8896", "00hhhjd", "00hhha4", "00hhlla",
    ];

    /// <summary>The line is centred on the area's edge.</summary>
    public static void Box(Picture picture, Area area, Pen pen)
    {
        var (left, top, line) = (area.Left - (pen.Width / 2), area.Top - (pen.Width / 2), pen.Width);
        Fill(picture, new(left, top, area.Width + line, line), pen.Colour);
        Fill(picture, new(left, top + area.Height, area.Width + line, line), pen.Colour);
        Fill(picture, new(left, top, line, area.Height), pen.Colour);
        Fill(picture, new(left + area.Width, top, line, area.Height), pen.Colour);
    }

    /// <summary>Text that would leave the picture is moved into it.</summary>
    public static void Text(Picture picture, string text, int left, int baseline, double fontScale, Pen pen)
    {
        var dot = Math.Max(1, (int)Math.Round(fontScale * DotsPerScale));
        var (advance, ink) = ((GlyphWidth + 1) * dot, dot + (pen.Width / 2));
        left = Math.Max(0, Math.Min(left, picture.Layout.Width - (text.Length * advance)));
        var top = Math.Max(0, Math.Min(baseline, picture.Layout.Height) - (GlyphHeight * dot));
        foreach (var (index, letter) in text.Index().Where(each => Letters.Contains(each.Item)))
        {
            foreach (var (row, digit) in Glyphs[Letters.IndexOf(letter)].Index())
            {
                var dots = char.IsAsciiDigit(digit) ? digit - '0' : digit - 'a' + 10;
                for (var column = 0; column < GlyphWidth; column++)
                {
                    if ((dots >> (GlyphWidth - 1 - column) & 1) == 1)
                        Fill(picture, new(left + (index * advance) + (column * dot), top + (row * dot), ink, ink), pen.Colour);
                }
            }
        }
    }

    private static void Fill(Picture picture, Area area, Colour colour)
    {
        for (var y = Math.Max(0, area.Top); y < Math.Min(picture.Layout.Height, area.Top + area.Height); y++)
        {
            for (var x = Math.Max(0, area.Left); x < Math.Min(picture.Layout.Width, area.Left + area.Width); x++)
            {
                var at = picture.Offsets(x, y);
                (picture.Bytes[at.Y], picture.Bytes[at.Blue], picture.Bytes[at.Red]) = colour;
            }
        }
    }
}
