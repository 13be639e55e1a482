using System.Numerics;
using Egret.Platform;
using SkiaSharp;

namespace Egret.Dialects.Watsor;

/// <summary>Draws a mask's numbered zones onto a picture, as Watsor's zones tool does.</summary>
public static class ZonesPicture
{
    private static readonly SKColor[] Colours = [new(255, 184, 28), new(86, 180, 233), new(120, 220, 120), new(240, 130, 190)];

    // Digits as strokes through a grid of two columns and three rows, since a server may have no font.
    private static readonly string[] Digits =
        ["01540", "15", "013245", "0132354", "02315", "102354", "104532", "015", "0154023", "3201354"];

    public static void Write(ZoneMask mask, string background, string target)
    {
        using var picture = Read(background);
        using var surface = SKSurface.Create(new SKImageInfo(picture.Width, picture.Height));
        surface.Canvas.Clear(SKColors.DimGray);
        surface.Canvas.DrawImage(picture, 0, 0, SKSamplingOptions.Default);
        SKPoint Scale(Vector2 point) => new(point.X * picture.Width / mask.Width, point.Y * picture.Height / mask.Height);
        var unit = Math.Max(1.5f, picture.Height / 240f);
        foreach (var (index, zone) in mask.Zones.Index())
        {
            var colour = Colours[index % Colours.Length];
            using var shape = Through(zone.Points.Select(Scale), close: true);
            using var fill = new SKPaint { Color = colour.WithAlpha(60), IsAntialias = true };
            using var line = Pen(colour, unit);
            surface.Canvas.DrawPath(shape, fill);
            surface.Canvas.DrawPath(shape, line);
            DrawNumber(surface.Canvas, $"{index + 1}", Scale(zone.Centre), unit, colour);
        }

        var isJpeg = Path.GetExtension(target).ToLowerInvariant() is ".jpg" or ".jpeg";
        using var result = surface.Snapshot();
        using var encoded = result.Encode(isJpeg ? SKEncodedImageFormat.Jpeg : SKEncodedImageFormat.Png, 90);
        try
        {
            File.WriteAllBytes(target, encoded.AsSpan());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UserErrorException($"{target} cannot be written. Check that its folder exists and is writable.", error);
        }
    }

    private static SKImage Read(string path) =>
        File.Exists(path) && SKImage.FromEncodedData(path) is { } picture
            && (long)picture.Width * picture.Height <= ZoneMask.MostPixels
            ? picture
            : throw new UserErrorException(
                $"{path} is not a picture of up to {ZoneMask.MostPixels:N0} pixels. Name a JPEG or a PNG.");

    private static void DrawNumber(SKCanvas canvas, string number, SKPoint centre, float unit, SKColor colour)
    {
        using var disc = new SKPaint { Color = colour, IsAntialias = true };
        using var ink = Pen(SKColors.Black, unit * 1.2f);
        canvas.DrawCircle(centre, unit * (6 + (3 * number.Length)), disc);
        foreach (var (index, digit) in number.Index())
        {
            var middle = centre.X + ((index - ((number.Length - 1) / 2f)) * 7 * unit);
            var half = digit == '1' ? 0 : 2 * unit;
            using var stroke = Through(Digits[digit - '0'].Select(cell => cell - '0')
                .Select(cell => new SKPoint(middle + (cell % 2 == 0 ? -half : half), centre.Y + (((cell / 2) - 1) * 4 * unit))));
            canvas.DrawPath(stroke, ink);
        }
    }

    private static SKPaint Pen(SKColor colour, float width) =>
        new()
        {
            Color = colour,
            IsStroke = true,
            StrokeWidth = width,
            StrokeJoin = SKStrokeJoin.Round,
            StrokeCap = SKStrokeCap.Round,
            IsAntialias = true,
        };

    private static SKPath Through(IEnumerable<SKPoint> points, bool close = false)
    {
        using var path = new SKPathBuilder();
        path.AddPoly([.. points], close);
        return path.Detach();
    }
}
