using System.Globalization;
using System.Numerics;
using System.Text.Json.Serialization;

namespace Egret.Config;

/// <summary>An outline: in pixels of the detect size if any value exceeds 1, else in fractions of the picture.</summary>
[JsonConverter(typeof(TextConverter<Polygon>))]
public sealed record Polygon(IReadOnlyList<Vector2> Points) : IText<Polygon>
{
    public bool InPixels => Points.Any(point => point.X > 1 || point.Y > 1);

    public static Polygon FromText(string text) => new([.. text
        .Split(',', StringSplitOptions.RemoveEmptyEntries)
        .Select(number => float.Parse(number, CultureInfo.InvariantCulture))
        .Chunk(2)
        .Select(pair => new Vector2(pair))]);

    public Vector2[] ToFractions(int width, int height)
    {
        var size = InPixels ? new Vector2(width, height) : Vector2.One;
        return [.. Points.Select(point => point / size)];
    }

    public override string ToString() =>
        string.Join(',', Points.Select(point => string.Create(CultureInfo.InvariantCulture, $"{point.X},{point.Y}")));
}
