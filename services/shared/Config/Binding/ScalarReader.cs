using System.ComponentModel.DataAnnotations;
using Egret.Config.Yaml;

namespace Egret.Config.Binding;

/// <summary>Reads one value as the type that the model wants, however it was quoted or capitalised.</summary>
internal static class ScalarReader
{
    /// <summary>The value, or else what was expected.</summary>
    public static (object? Value, string Expected) Read(Scalar? scalar, Type type, RangeAttribute? range)
    {
        if (type == typeof(string))
            return (scalar?.Text, "text");
        if (type == typeof(Source))
            return (scalar is null ? null : new Source(scalar.Text.Trim(), scalar.IsSecret), "a URL or a file's path");
        if (type == typeof(Secret))
            return (scalar is null ? null : new Secret(scalar.Text), "text (in quotes, if it starts with [ or {)");
        if (type == typeof(bool))
            return (scalar?.AsBool(), "true or false");
        if (!type.IsEnum)
            return ReadNumber(scalar?.AsNumber(), type, range);
        var names = Enum.GetNames(type).Select(ModelKey.NameOf).ToList();
        var index = names.IndexOf(scalar?.Text.Trim().ToLowerInvariant().Replace('-', '_') ?? "");
        return (index < 0 ? null : Enum.GetValues(type).GetValue(index), $"one of {string.Join(", ", names)}");
    }

    /// <summary>A number with no stated range may be anything from nought up to what the arithmetic on it can bear.</summary>
    public static (double Least, double Most) Bounds(RangeAttribute? range) =>
        range is null ? (0, 1e9) : (Convert.ToDouble(range.Minimum, null), Convert.ToDouble(range.Maximum, null));

    public static bool IsWhole(Type type) => type == typeof(int) || type == typeof(long);

    private static (object? Value, string Expected) ReadNumber(double? number, Type type, RangeAttribute? range)
    {
        var (least, most) = Bounds(range);
        var fits = number >= least && number <= most && (!IsWhole(type) || double.IsInteger(number.Value));
        return fits
            ? (Convert.ChangeType(number, type, null), "")
            : (null, $"a {(IsWhole(type) ? "whole " : "")}number from {least} " +
                $"{(range is null && !(number > most) ? "up" : $"to {most}")}");
    }
}
