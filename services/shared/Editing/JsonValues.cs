using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Egret.Config.Yaml;

namespace Egret.Editing;

/// <summary>A file's values as JSON, and back. A reference is the text that the file has, such as <c>!secret name</c>.</summary>
public static partial class JsonValues
{
    /// <summary>Every single value is text, since only the model knows what <c>on</c> or <c>007</c> means.</summary>
    public static JsonNode? Of(Node node) => node switch
    {
        { IsNull: true } => null,
        Mapping map => new JsonObject(map.Entries.Select(entry => KeyValuePair.Create(entry.Key, Of(entry.Value)))),
        Sequence list => new JsonArray([.. list.Items.Select(Of)]),
        Scalar { Tag: { } tag } scalar => $"{tag} {scalar.Text}",
        _ => ((Scalar)node).Text,
    };

    internal static Node ToNode(JsonNode? json, Place place) => json switch
    {
        null => new Scalar(place, ""),
        JsonObject map => new Mapping(
            place, map.Where(entry => entry.Value is not null).Select(entry => (entry.Key, ToNode(entry.Value, place)))),
        JsonArray list => new Sequence(place, [.. list.OfType<JsonNode>().Select(item => ToNode(item, place))]),
        _ when json.GetValueKind() != JsonValueKind.String => new Scalar(place, json.ToJsonString()),
        _ when Tagged().Match((string)json!) is { Success: true } tagged =>
            new Scalar(place, tagged.Groups["text"].Value, Quoted: true, tagged.Groups["tag"].Value),
        _ => new Scalar(place, (string)json!, Quoted: true),
    };

    [GeneratedRegex(@"\A(?<tag>!(secret|env_var|env)) (?<text>.+)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Tagged();
}
