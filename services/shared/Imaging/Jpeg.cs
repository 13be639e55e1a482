using Egret.Contracts;
using Egret.Vision;
using SkiaSharp;

namespace Egret.Imaging;

/// <summary>What is done to a picture on its way out, in this order. Boxes are fractions of the whole picture.</summary>
public sealed record JpegEdit
{
    /// <summary>Crops it to a square around this box.</summary>
    public Box? SquareAround { get; init; }

    /// <summary>Pixels. A picture is never enlarged.</summary>
    public int? Height { get; init; }

    public IReadOnlyList<Overlay> Overlays { get; init; } = [];

    /// <summary>A line of text for the top left corner, such as the time.</summary>
    public string? Stamp { get; init; }

    public int Quality { get; init; } = 70;
}

public static class Jpeg
{
    /// <exception cref="InvalidDataException">It is not a picture.</exception>
    public static byte[] Edit(ReadOnlySpan<byte> jpeg, JpegEdit edit)
    {
        using var image = SKImage.FromEncodedData(jpeg) ?? throw new InvalidDataException("The picture is damaged.");
        return Render(image, edit);
    }

    /// <param name="pixels">Red, green, blue and an unused byte, with no padding.</param>
    public static unsafe byte[] FromRgbx(ReadOnlySpan<byte> pixels, int width, int height, JpegEdit edit)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(pixels.Length, width * height * 4);
        fixed (byte* start = pixels)
        {
            using var image = SKImage.FromPixels(
                new SKImageInfo(width, height, SKColorType.Rgba8888, SKAlphaType.Opaque),
                (nint)start);
            return Render(image, edit);
        }
    }

    /// <summary>A square around a box, with a margin, inside a picture of this size: the crop of a thumbnail.</summary>
    public static Box SquareAround(Box box, int width, int height)
    {
        var longest = Math.Max((box.Right - box.Left) * width, (box.Bottom - box.Top) * height);
        var side = Math.Min(Math.Max(longest * 1.25f, 175), Math.Min(width, height));
        var left = Math.Clamp((((box.Left + box.Right) * width) - side) / 2, 0, width - side);
        var top = Math.Clamp((((box.Top + box.Bottom) * height) - side) / 2, 0, height - side);
        return new() { Left = left / width, Top = top / height, Right = (left + side) / width, Bottom = (top + side) / height };
    }

    private static byte[] Render(SKImage image, JpegEdit edit)
    {
        var whole = SKRect.Create(image.Width, image.Height);
        SKRect InPixels(Box box) =>
            new(box.Left * whole.Width, box.Top * whole.Height, box.Right * whole.Width, box.Bottom * whole.Height);
        var part = edit.SquareAround is { } subject
            ? SKRect.Intersect(InPixels(SquareAround(subject, image.Width, image.Height)), whole)
            : whole;
        if (part.Width < 1 || part.Height < 1)
            part = whole;
        var scale = edit.Height is > 0 and var height ? Math.Min(1, height / part.Height) : 1;
        if (part == whole && scale == 1 && edit.Overlays.Count == 0 && edit.Stamp is null)
            return Encode(image, edit.Quality);

        var size = new SKSizeI(
            Math.Max(1, (int)MathF.Round(part.Width * scale)),
            Math.Max(1, (int)MathF.Round(part.Height * scale)));
        using var surface = SKSurface.Create(new SKImageInfo(size.Width, size.Height, SKColorType.Rgba8888, SKAlphaType.Opaque));
        var canvas = surface.Canvas;
        var sampling = new SKSamplingOptions(SKFilterMode.Linear, scale < 0.5 ? SKMipmapMode.Nearest : SKMipmapMode.None);
        canvas.DrawImage(image, part, SKRect.Create(size), sampling);
        var toOutput = SKMatrix.CreateScaleTranslation(scale, scale, -part.Left * scale, -part.Top * scale);
        var painter = new BoxPainter(canvas, size);
        foreach (var overlay in edit.Overlays.Where(overlay => overlay.Box is not null))
            painter.DrawBox(toOutput.MapRect(InPixels(overlay.Box)), overlay.Caption);
        if (edit.Stamp is { } stamp)
            painter.DrawStamp(stamp);
        using var result = surface.Snapshot();
        return Encode(result, edit.Quality);
    }

    private static byte[] Encode(SKImage image, int quality)
    {
        quality = Math.Clamp(quality, 1, 100);
        // Skia's own encoder uses no vector instructions, and takes several times as long.
        using var pixels = TurboJpeg.IsInstalled ? image.PeekPixels() : null;
        if (pixels is { ColorType: SKColorType.Rgba8888, AlphaType: SKAlphaType.Opaque })
            return TurboJpeg.FromRgbx(pixels.GetPixels(), pixels.RowBytes, pixels.Width, pixels.Height, quality);
        using var data = image.Encode(SKEncodedImageFormat.Jpeg, quality)
            ?? throw new InvalidDataException("The picture is damaged.");
        return data.ToArray();
    }
}
