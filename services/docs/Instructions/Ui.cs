using System.Text.Json.Nodes;
using Egret.Config.Schema;

namespace Egret.Docs.Instructions;

/// <summary>All that the settings pages are made from.</summary>
/// <param name="Map">Which keys are on which page, and which have no field.</param>
/// <param name="Locale">The locale files, by name.</param>
internal sealed record Ui(JsonObject Schema, JsonNode Map, JsonObject Locale)
{
    public static Ui Load() =>
        new(ConfigSchema.Create(), Read("map"), new() { ["settings"] = Read("settings"), ["add-camera"] = Read("add-camera") });

    /// <param name="key">The file's name, then the string's key, with dots between.</param>
    public string Text(string key) => (string?)key.Split('.').Aggregate((JsonNode?)Locale, (level, name) => level?[name])
        ?? throw new InvalidOperationException($"The locale files have no {key}.");

    public string? LabelOf(string dottedKeys) => (string?)Locale["settings"]!["fields"]![dottedKeys];

    public bool Hides(string dottedKeys) => Map["hidden"]!.AsArray().GetValues<string>().Contains(dottedKeys);

    /// <summary>The page that has a key of the root, or of a camera.</summary>
    public (string Title, bool HasOtherKeys) PageOf(string key, bool ofCamera)
    {
        static List<string> KeysOf(JsonNode? page) => [.. page!["keys"]!.AsArray().GetValues<string>()];
        var pages = Map[ofCamera ? "camera" : "global"]!.AsArray();
        var page = pages.FirstOrDefault(each => KeysOf(each).Contains(key)) ?? pages.First(each => KeysOf(each).Contains("*"));
        return (Text($"settings.pages.{page!["id"]}"), !KeysOf(page).SequenceEqual([key]));
    }

    private static JsonNode Read(string resource)
    {
        using var stream = typeof(Ui).Assembly.GetManifestResourceStream(resource)!;
        return JsonNode.Parse(stream)!;
    }
}
