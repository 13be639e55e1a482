using SkiaSharp;

namespace Egret.Imaging;

/// <summary>Boxes and text on a picture, sized to it.</summary>
public static class Annotations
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

    /// <summary>Null on a system with no fonts.</summary>
    public static SKTypeface? Font => Typeface.Value;

    public static void DrawBox(SKCanvas canvas, SKSizeI picture, SKRect box, string caption)
    {
        using var outline = new SKPaint { Color = Amber, IsStroke = true, StrokeWidth = Math.Max(2, picture.Height / 360) };
        canvas.DrawRect(box, outline);
        DrawLabel(canvas, picture, new(box.Left - (outline.StrokeWidth / 2), box.Top), caption, SKColors.Black, Amber);
    }

    public static void DrawStamp(SKCanvas canvas, SKSizeI picture, string text) =>
        DrawLabel(canvas, picture, default, text, SKColors.White, SKColors.Black.WithAlpha(160));

    private static void DrawLabel(SKCanvas canvas, SKSizeI picture, SKPoint bottomLeft, string text, SKColor ink, SKColor paper)
    {
        if (text.Length == 0 || Typeface.Value is not { } typeface)
            return;
        using var font = new SKFont(typeface, Math.Max(11, picture.Height / 42f));
        var padding = font.Size / 4;
        var size = new SKSize(font.MeasureText(text) + (2 * padding), font.Size + (2 * padding));
        var corner = new SKPoint(
            Math.Max(0, Math.Min(bottomLeft.X, picture.Width - size.Width)),
            Math.Max(0, bottomLeft.Y - size.Height));
        using var paint = new SKPaint { Color = paper, IsAntialias = true };
        canvas.DrawRect(SKRect.Create(corner, size), paint);
        paint.Color = ink;
        canvas.DrawText(text, corner.X + padding, corner.Y + (font.Size * 1.1f), SKTextAlign.Left, font, paint);
    }
}
