using System.Globalization;
using SkiaSharp;

namespace Egret.Testing.Scoring;

/// <summary>Settings are chosen on one half of the set. The other is only for reporting.</summary>
public enum Part
{
    Tuning,
    HeldOut,
}

/// <summary>A person, vehicle or animal, cut out of a photograph.</summary>
public sealed record Cutout(Part Part, string Label, string File, SKPoint[] Outline)
{
    public static IReadOnlyList<Cutout> All { get; } =
    [
        .. System.IO.File.ReadLines(Repository.PathOf("tests/support/Scoring/cutouts.txt"))
            .Where(line => !line.StartsWith('#'))
            .Select(line => line.Split(' '))
            .Select(words => new Cutout(Enum.Parse<Part>(words[0]), words[1], words[2], [.. words[3..].Select(Point)])),
    ];

    /// <summary>Draws it with a clear background, so that its box has the area of a square of this side.</summary>
    public async Task<(string Path, int Width, int Height)> DrawAsync(int side)
    {
        var box = new SKRect(
            Outline.Min(point => point.X), Outline.Min(point => point.Y),
            Outline.Max(point => point.X), Outline.Max(point => point.Y));
        var scale = side / MathF.Sqrt(box.Width * box.Height);
        var (width, height) = ((int)(box.Width * scale / 2) * 2, (int)(box.Height * scale / 2) * 2);
        using var photograph = SKImage.FromEncodedData(Prerequisite.SharedFile($"data/objects/{File}"));
        using var surface = SKSurface.Create(new SKImageInfo(width, height));
        using var outline = SKPath.ParseSvgPathData($"M{string.Join(' ', Outline.Select(point => $"{point.X},{point.Y}"))}Z");
        surface.Canvas.Scale(scale);
        surface.Canvas.Translate(-box.Left, -box.Top);
        surface.Canvas.ClipPath(outline, antialias: true);
        surface.Canvas.DrawImage(photograph, 0, 0, new SKSamplingOptions(SKFilterMode.Linear, SKMipmapMode.Linear));
        using var drawn = surface.Snapshot();
        using var png = drawn.Encode();
        var path = await Stage.KeepAsync(
            "cutout.png", $"{File} {side} {string.Join(' ', Outline)}", to =>
                System.IO.File.WriteAllBytesAsync(to, png.ToArray()));
        return (path, width, height);
    }

    private static SKPoint Point(string pair) => new(
        float.Parse(pair.Split(',')[0], CultureInfo.InvariantCulture), float.Parse(
            pair.Split(',')[1], CultureInfo.InvariantCulture));
}
