using System.Globalization;
using Egret.Platform;

namespace Egret.TranscodeProxy.Playlists;

/// <summary>
/// A query string, parted into the proxy's own parameters and the rest, which reaches the upstream to the letter.
/// </summary>
internal sealed class ProxyQuery
{
    public const string MaxHeightName = "max_height";
    public const string PlanPrefix = "tp.";

    private readonly Dictionary<string, string> own = [];

    public ProxyQuery(string? query)
    {
        var parts = (query ?? "").TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries).ToLookup(IsOwn);
        ForUpstream = string.Join('&', parts[false]);
        foreach (var pair in parts[true].Select(part => part.Split('=', 2)))
            own[pair[0]] = Uri.UnescapeDataString(pair[1]);
    }

    public string ForUpstream { get; }

    public int? MaxHeight => (int?)Number(MaxHeightName, Rendition.LowestOnRequest, Rendition.HighestOnRequest);

    /// <summary>A link with the upstream's query and then those of the proxy's parameters that have a value.</summary>
    public static string Append(string link, string upstreamQuery, params (string Name, object? Value)[] parameters)
    {
        var pairs = parameters.Where(pair => pair.Value is not null)
            .Select(pair => $"{pair.Name}={Uri.EscapeDataString(Convert.ToString(pair.Value, CultureInfo.InvariantCulture)!)}");
        return string.Join('&', pairs.Prepend(upstreamQuery).Where(part => part.Length > 0)) is { Length: > 0 } query
            ? $"{link}?{query}"
            : link;
    }

    public string? Text(string name) => own.GetValueOrDefault(name);

    public long? Number(string name, long min, long max) => Text(name) is not { } text
        ? null
        : long.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= min && value <= max
            ? value
            : throw HttpError.BadRequest($"{name} must be a whole number from {min} to {max}.");

    private static bool IsOwn(string part) =>
        part.Split('=', 2) is [var name, _] && (name == MaxHeightName || name.StartsWith(PlanPrefix, StringComparison.Ordinal));
}
