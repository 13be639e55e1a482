using System.Globalization;
using Egret.Config;
using Egret.Contracts;
using Egret.Imaging;
using Egret.Vision;
using SkiaSharp;

namespace Egret.Watsor.Drawing;

/// <summary>Draws zones in white, or yellow while they hold an object, pales where nothing is detected, and adds boxes.</summary>
internal static class Painter
{
    public const int Quality = 85;

    private static readonly SKColor Veil = SKColors.White.WithAlpha(56);
    private static readonly SKColor IdleZone = SKColors.White.WithAlpha(150);

    /// <summary>At the detect size if the config gives both its sides, and else at its height in the picture's shape.</summary>
    /// <param name="jpeg">With no bytes, the result is black.</param>
    public static byte[] ToJpeg(ReadOnlySpan<byte> jpeg, SKSizeI detect, CameraConfig camera, IReadOnlyList<DrawnObject> figures)
    {
        using var image = jpeg.IsEmpty ? null : SKImage.FromEncodedData(jpeg);
        var size = image is null || camera.Detect is { Width: not null, Height: not null }
            ? detect
            : new(Shapes.WidthFor(detect.Width, detect.Height, (float)image.Width / image.Height), detect.Height);
        using var sheet = new SKBitmap(size.Width, size.Height, SKColorType.Rgba8888, SKAlphaType.Opaque);
        using var canvas = new SKCanvas(sheet);
        canvas.Clear(SKColors.Black);
        if (image is not null)
        {
            canvas.DrawImage(image, SKRect.Create(size), new SKSamplingOptions(SKFilterMode.Linear));
            Draw(canvas, size, camera, figures, size == detect ? 0 : detect.Width);
        }

        return Jpeg.FromRgbx(sheet.GetPixelSpan(), size.Width, size.Height, new() { Quality = Quality });
    }

    /// <param name="detectWidth">0 unless the picture was stretched from that.</param>
    public static void Draw(
        SKCanvas canvas, SKSizeI size, CameraConfig camera, IReadOnlyList<DrawnObject> figures, int detectWidth)
    {
        DrawZones(canvas, size, camera, figures, detectWidth);
        var painter = new BoxPainter(canvas, size);
        foreach (var (label, score, box) in figures)
        {
            var (left, top, right, bottom) = box.Scale(size.Width, size.Height);
            var caption = string.Create(CultureInfo.InvariantCulture, $"{label}: {score * 100:0}%");
            painter.DrawBox(new(left, top, right, bottom), caption);
        }
    }

    private static void DrawZones(
        SKCanvas canvas, SKSizeI size, CameraConfig camera, IReadOnlyList<DrawnObject> figures, int detectWidth)
    {
        var (width, height) = camera.Detect.SizeFor(detectWidth > 0 ? detectWidth : size.Width, size.Height);
        var zones = camera.Zones
            .Select(zone => (Name: zone.Key, Zone: zone.Value, Corners: zone.Value.Coordinates.ToFractions(width, height)))
            .ToList();
        SKPath PathOf(System.Numerics.Vector2[] corners)
        {
            using var path = new SKPathBuilder();
            path.AddPoly([.. corners.Select(corner => new SKPoint(corner.X * size.Width, corner.Y * size.Height))], true);
            return path.Detach();
        }

        if (DetectedOnlyIn(camera.Objects) is { } watched)
        {
            canvas.Save();
            foreach (var zone in zones.Where(zone => watched.Contains(zone.Name)))
            {
                using var inside = PathOf(zone.Corners);
                canvas.ClipPath(inside, SKClipOperation.Difference);
            }

            canvas.DrawColor(Veil, SKBlendMode.SrcOver);
            canvas.Restore();
        }

        var thin = Math.Max(1, size.Height / 720f);
        foreach (var (_, zone, corners) in zones)
        {
            var held = figures.Any(figure => Holds(zone, new(corners), figure));
            using var outline = PathOf(corners);
            using var pen = new SKPaint
            {
                Color = held ? SKColors.Yellow : IdleZone,
                IsStroke = true,
                StrokeWidth = held ? 3 * thin : thin,
                IsAntialias = true,
            };
            canvas.DrawPath(outline, pen);
        }
    }

    /// <summary>Null if some label counts anywhere.</summary>
    private static HashSet<string>? DetectedOnlyIn(ObjectsConfig objects)
    {
        var limits = objects.Track.Select(label => objects.Filters.GetValueOrDefault(label)?.Zones ?? []).ToList();
        return limits.Count == 0 || limits.Exists(zones => zones.Count == 0) ? null : [.. limits.SelectMany(zones => zones)];
    }

    private static bool Holds(ZoneConfig zone, Outline outline, DrawnObject figure) =>
        (zone.Objects.Count == 0 || zone.Objects.Contains(figure.Label))
        && (zone.Trigger == ZoneTrigger.Overlap ? outline.Overlaps(figure.Box) : outline.Contains(figure.Box.BottomCentre));
}
