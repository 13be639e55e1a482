using System.Text.Json.Nodes;

namespace Egret.Docs.Instructions;

/// <summary>
/// A place in the config, with what the schema says of it. The pages' own Setting names and hides by the same rules.
/// </summary>
/// <param name="keys">Its path, without the names that users choose.</param>
internal sealed class Setting(Ui ui, JsonNode schema, string[] keys)
{
    public string Key => keys[^1];

    public string Path => string.Join('.', keys);

    public string Label =>
        keys.Select((_, start) => ui.LabelOf(string.Join('.', keys[start..]))).FirstOrDefault(label => label is not null)
            ?? (string?)this["title"] ?? Key;

    public string ItemLabel => (string?)ui.Locale["settings"]!["items"]![Key] ?? Label;

    public string Description => (string?)this["description"] ?? "";

    public IEnumerable<string> Keys => this["properties"]?.AsObject().Select(each => each.Key) ?? [];

    public bool IsSection => this["properties"] is not null;

    public bool IsNamed => this["additionalProperties"] is JsonObject;

    public bool IsListOfSections => this["items"] is not null && Entry.IsSection;

    public bool IsSwitch => this["type"]?.ToJsonString() == "\"boolean\"";

    public bool IsOptional => this["x-optional"] is not null;

    public bool HasNoEffect => this["x-no-effect"] is not null || this["deprecated"] is not null;

    public bool IsHidden => ui.Hides(Path);

    /// <summary>Any of its named entries, or of its list's items.</summary>
    public Setting Entry => new(ui, this["items"] ?? this["additionalProperties"]!, keys);

    // The first form is the full one; the others are shorthand.
    private JsonNode? this[string word] => schema[word] ?? schema["anyOf"]?[0]?[word]
        ?? ((string?)(schema["$ref"] ?? schema["anyOf"]?[0]?["$ref"]) is { } reference
            ? ui.Schema["$defs"]![reference.Split('/')[^1]]![word]
            : null);

    public static Setting Root(Ui ui) => new(ui, ui.Schema, []);

    /// <summary>Null if the section has no such key.</summary>
    public Setting? Child(string key) =>
        this["properties"]?[key.ToLowerInvariant()] is { } child ? new(ui, child, [.. keys, key.ToLowerInvariant()]) : null;
}
