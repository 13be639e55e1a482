using SkiaSharp;

namespace Egret.Imaging;

/// <param name="Size">In pixels.</param>
/// <param name="Paper">What is put behind the text, if anything.</param>
/// <param name="Boldness">Pixels by which each stroke is widened.</param>
public readonly record struct TextStyle(float Size, SKColor Ink, SKColor? Paper = null, float Boldness = 0);

/// <summary>Draws boxes and text on a picture: in Egret's own look, which is sized to the picture, or in a given one.</summary>
public sealed class BoxPainter(SKCanvas canvas, SKSizeI picture)
{
    private static readonly SKColor Amber = new(255, 184, 28);

    // This build of Skia does not search for fonts. Debian's ffmpeg brings the first; with none, boxes go without captions.
    private static readonly Lazy<SKTypeface?> Typeface = new(() =>
        (
            (string[])
                [
                    "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
                    "/usr/share/fonts/truetype/liberation/LiberationSans-Regular.ttf",
                ])
            .Concat(
                Directory.Exists("/usr/share/fonts")
                    ? Directory.EnumerateFiles("/usr/share/fonts", "*.ttf", SearchOption.AllDirectories)
                    : [])
            .Where(File.Exists)
            .Select(path => SKTypeface.FromFile(path))
            .FirstOrDefault(typeface => typeface is not null));

    private float TextSize => Math.Max(11, picture.Height / 42f);

    public void DrawBox(SKRect box, string caption)
    {
        float width = Math.Max(2, picture.Height / 360);
        DrawOutline(box, Amber, width);
        DrawText(caption, new(box.Left - (width / 2), box.Top), new(TextSize, SKColors.Black, Amber));
    }

    /// <summary>In the top left corner.</summary>
    public void DrawStamp(string text) => DrawText(text, default, new(TextSize, SKColors.White, SKColors.Black.WithAlpha(160)));

    public void DrawOutline(SKRect box, SKColor colour, float width)
    {
        using var paint = new SKPaint { Color = colour, IsStroke = true, StrokeWidth = width };
        canvas.DrawRect(box, paint);
    }

    /// <param name="bottomLeft">Of the paper, or without one, where the baseline starts. It is moved into the picture.</param>
    public void DrawText(string text, SKPoint bottomLeft, TextStyle style)
    {
        if (text.Length == 0 || Typeface.Value is not { } typeface)
            return;
        using var font = new SKFont(typeface, style.Size);
        var (padding, baseline) = style.Paper is null ? (0, font.Size) : (font.Size / 4, font.Size * 1.1f);
        var size = new SKSize(font.MeasureText(text) + (2 * padding), font.Size + (2 * padding));
        var corner = new SKPoint(
            Math.Max(0, Math.Min(bottomLeft.X, picture.Width - size.Width)),
            Math.Max(0, bottomLeft.Y - size.Height));
        using var paint = new SKPaint { IsAntialias = true };
        if (style.Paper is { } paper)
        {
            paint.Color = paper;
            canvas.DrawRect(SKRect.Create(corner, size), paint);
        }

        (paint.Color, paint.StrokeWidth) = (style.Ink, style.Boldness);
        paint.Style = style.Boldness > 0 ? SKPaintStyle.StrokeAndFill : SKPaintStyle.Fill;
        canvas.DrawText(text, corner.X + padding, corner.Y + baseline, SKTextAlign.Left, font, paint);
    }
}
