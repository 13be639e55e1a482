using System.Numerics;
using Egret.Config;
using Egret.Config.Yaml;
using SkiaSharp;

namespace Egret.Dialects.Watsor;

/// <summary>One zone of a mask, in pixels.</summary>
public sealed record MaskZone(IReadOnlyList<Vector2> Points, Vector2 Centre);

/// <summary>A Watsor mask: a PNG whose fully opaque areas are zones.</summary>
/// <param name="Zones">In Watsor's order: zone 1 first.</param>
public sealed record ZoneMask(int Width, int Height, IReadOnlyList<MaskZone> Zones)
{
    public const int MostPixels = 40_000_000;
    public const int MostZones = 100;

    public static string NameOf(int number) => $"zone_{number}";

    /// <summary>Null, with an error at <paramref name="blame"/>, when the file is no mask.</summary>
    public static ZoneMask? Load(string path, Place blame, ProblemList problems)
    {
        if (TextFile.ReadBytes(path, blame, problems) is not { } bytes)
            return null;
        ZoneMask? Refuse(string message)
        {
            problems.Error(blame, message);
            return null;
        }

        using var data = SKData.CreateCopy(bytes);
        using var codec = SKCodec.Create(data);
        if (codec is null || codec.Info.AlphaType == SKAlphaType.Opaque)
            return Refuse("The mask is not a picture with an alpha channel. Save it as a 32-bit PNG, opaque in the zones only.");
        var (width, height) = (codec.Info.Width, codec.Info.Height);
        if ((long)width * height > MostPixels)
            return Refuse($"The mask has more than {MostPixels:N0} pixels. Make it the size of the camera's picture.");
        using var bitmap = new SKBitmap(new SKImageInfo(width, height, SKColorType.Rgba8888, SKAlphaType.Unpremul));
        if (codec.GetPixels(bitmap.Info, bitmap.GetPixels()) != SKCodecResult.Success)
            return Refuse("The mask's file is damaged. Save it again.");
        return new Contours(bitmap.GetPixelSpan(), width, height).Find(MostZones + 1) switch
        {
            [] => Refuse("The mask has no fully opaque area, so nothing would be detected. Give each zone an opacity of 100%."),
            { Count: > MostZones } => Refuse($"The mask has more than {MostZones} zones. Remove its stray opaque specks."),
            var outlines => new(width, height, [.. outlines.Select(Measure).OrderBy(Remoteness)]),
        };
    }

    internal Mapping ToZones(Place place) => new(place, Zones.Select((zone, index) => (NameOf(index + 1), (Node)new Mapping(
        place,
        ("coordinates", new Scalar(place, new Polygon([.. zone.Points.Select(AsFraction)]).ToString())),
        ("trigger", new Scalar(place, "overlap")),
        ("inertia", Scalar.Of(place, 1))))));

    private static MaskZone Measure(List<Vector2> outline)
    {
        var (x, y) = Outline.Centroid(outline);
        return new(Outline.Simplify(outline), new((int)x, (int)y));
    }

    // Watsor numbers zones by the distance from the origin of their centroid, cut to whole pixels.
    private static double Remoteness(MaskZone zone) => Math.Pow(zone.Centre.X, 2) + Math.Pow(zone.Centre.Y, 2);

    private Vector2 AsFraction(Vector2 point) => new(MathF.Round(point.X / Width, 4), MathF.Round(point.Y / Height, 4));
}
