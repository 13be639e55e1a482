using System.Globalization;
using Egret.Contracts;
using Egret.Gateway.SignIn;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Http;

/// <summary>
/// Reads query parameters as Frigate's clients write them. A bad one ends the request with a 400 that names it.
/// </summary>
internal readonly struct QueryReader(HttpRequest request)
{
    private const int MaxListLength = 500;
    private const double LastSecondOf9999 = 253_402_300_799;

    public string? Text(string name) => request.Query[name] is [.., { Length: > 0 } last] ? last.Trim() : null;

    /// <summary>Names with commas between them. "all" is the same as no filter.</summary>
    public IReadOnlyList<string> List(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            var items = request.Query[name].ToString()
                .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            if (items.Length > MaxListLength || items.Any(item => item.Contains('\0')))
                throw Bad(name, $"a list of at most {MaxListLength} names");
            if (items is not ([] or ["all"]))
                return items;
        }

        return [];
    }

    /// <summary>The cameras asked for, of those that the caller may see. Empty for all.</summary>
    public IReadOnlyList<string> Cameras() => request.HttpContext.Rights().Narrow(List("cameras", "camera"));

    public bool? Flag(string name) => Text(name)?.ToLowerInvariant() switch
    {
        null => null,
        "1" or "true" or "yes" or "on" => true,
        "0" or "false" or "no" or "off" => false,
        _ => throw Bad(name, "0 or 1"),
    };

    public string? Choice(string name, params string[] choices) => Text(name)?.ToLowerInvariant() is not { } text
        ? null
        : choices.Contains(text) ? text : throw Bad(name, string.Join(" or ", choices));

    public int? Whole(string name, int min, int max) => (int?)Number(name, min, max, NumberStyles.Integer, "a whole number");

    public double? Number(string name, double min, double max) => Number(name, min, max, NumberStyles.Float, "a number");

    public long? TimeUs(string name) =>
        Number(name, 0, LastSecondOf9999, NumberStyles.Float, "seconds since 1970,") is { } seconds
        ? Microseconds.FromSeconds(seconds)
        : null;

    private static HttpErrorException Bad(string name, string expected) =>
        new(StatusCodes.Status400BadRequest, $"The parameter {name} must be {expected}.");

    private double? Number(string name, double min, double max, NumberStyles styles, string kind) => Text(name) is not { } text
        ? null
        : double.TryParse(text, styles, CultureInfo.InvariantCulture, out var value) && value >= min && value <= max
            ? value
            : throw Bad(name, string.Create(CultureInfo.InvariantCulture, $"{kind} from {min} to {max}"));
}
