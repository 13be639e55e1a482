using System.ComponentModel;
using System.Numerics;
using Egret.Config.Yaml;

namespace Egret.Config.Binding;

internal static class PolygonReader
{
    public const int MostPoints = 2000;

    /// <summary>Reads one outline, a list of them, or outlines by name.</summary>
    public static List<Polygon> ReadMasks(Node node, ModelBinder binder, ProblemList problems)
    {
        if (node is Mapping named)
        {
            return [.. named.Entries.Values
                .Select(mask => mask is Mapping || mask.IsNull ? mask : new Mapping(mask.Place, ("coordinates", mask)))
                .Select(binder.Bind<NamedMask>)
                .Where(mask => mask.Enabled).Select(mask => mask.Coordinates).OfType<Polygon>()];
        }

        var items = node.AsList().Where(item => !item.IsNull && item is not Scalar { Text: "" }).ToList();
        var arePoints = items.Count > 2 && items.All(item => item is Scalar scalar && scalar.Text.Count(',') < 2);
        return [.. (arePoints ? [node] : items).Select(item => Read(item, problems)).OfType<Polygon>()];
    }

    /// <summary>Reads <c>x,y,x,y,...</c>, or a list of points.</summary>
    public static Polygon? Read(Node node, ProblemList problems)
    {
        var numbers = node.AsList().SelectMany(point => point.AsList())
            .SelectMany(
                part => part is Scalar scalar ? scalar.Text.Split([',', ' ', '\n'], StringSplitOptions.RemoveEmptyEntries) : [""])
            .Take((MostPoints * 2) + 1)
            .Select(text => new Scalar(node.Place, text).AsNumber())
            .ToList();
        var fault = numbers switch
        {
            _ when numbers.Any(number => number is not (>= -100_000 and <= 100_000)) =>
                "it holds something that is no coordinate",
            { Count: > MostPoints * 2 } => $"it has more than {MostPoints} points",
            _ when numbers.Count % 2 == 1 => $"its {numbers.Count} numbers do not pair up",
            { Count: < 6 } => "it has fewer than 3 points",
            _ => null,
        };
        if (fault is null)
            return new([.. numbers.Chunk(2).Select(pair => new Vector2((float)pair[0]!, (float)pair[1]!))]);
        problems.Error(node.Place, $"Expected an outline such as 0,0,0.5,0,0.5,1, but {fault}.");
        return null;
    }
}

internal sealed record NamedMask
{
    [Description("Whether the mask applies.")]
    public bool Enabled { get; init; } = true;

    [Description("The mask's outline.")]
    public Polygon? Coordinates { get; init; }
}
