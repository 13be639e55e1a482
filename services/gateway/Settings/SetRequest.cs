using System.Text.Json;
using System.Text.Json.Nodes;
using Egret.Config.Yaml;
using Egret.Editing;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Settings;

/// <summary>Changes by key, in Egret's form or in either of Frigate's.</summary>
internal sealed record SetRequest
{
    public const string Example = """{"changes": [{"path": ["detect", "fps"], "value": 7}]}""";
    private const int MostChanges = 500;

    public IReadOnlyList<KeyChange>? Changes { get; init; }

    /// <summary>Sections to lay over the file's. Null or empty text removes a key.</summary>
    public JsonObject? ConfigData { get; init; }

    public string? Revision { get; init; }

    public bool? DryRun { get; init; }

    /// <summary>Whether a dry run also works out what the changes would delete in bulk.</summary>
    public bool? Deletions { get; init; }

    /// <param name="query">Dotted keys. An empty value removes a key, and one given several times is a list.</param>
    public List<KeyChange> With(IQueryCollection query)
    {
        List<KeyChange> changes;
        try
        {
            changes = [.. query.Select(FromQuery), .. Flatten([], ConfigData ?? []), .. Changes ?? []];
            // Reads every value now, so that a repeated key or a broken letter is refused here.
            _ = JsonSerializer.Serialize(changes);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or JsonException)
        {
            throw HttpError.BadRequest("The body has a key twice, or text that is not Unicode.");
        }

        if (changes.Count is 0 or > MostChanges)
            throw HttpError.BadRequest($"Give 1 to {MostChanges} changes, such as {Example}.");
        return changes.TrueForAll(change => change?.Path is { Count: > 0 and <= YamlReader.MostDepth } path
            && path.All(key => key is { Length: > 0 and <= 256 }))
            ? changes
            : throw HttpError.BadRequest($"Each change needs a path of 1 to {YamlReader.MostDepth} keys, such as {Example}.");
    }

    private static KeyChange FromQuery(KeyValuePair<string, Microsoft.Extensions.Primitives.StringValues> parameter) => new(
        parameter.Key.Split('.'),
        parameter.Value is [var only] ? Typed(only) : new JsonArray([.. parameter.Value.Select(Typed)]));

    private static JsonNode? Typed(string? text) => text is null or "" ? null
        : bool.TryParse(text, out var flag) ? flag
        : new Scalar(new(""), text).AsNumber() is { } number && JsonSerializer.Serialize(number) == text ? number
        : text;

    private static IEnumerable<KeyChange> Flatten(string[] path, JsonObject section) => section.SelectMany(entry =>
        entry.Value is JsonObject { Count: > 0 } inner
            ? Flatten([.. path, entry.Key], inner)
            : [new([.. path, entry.Key], entry.Value?.ToJsonString() == "\"\"" ? null : entry.Value)]);
}
