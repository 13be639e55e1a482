using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Egret.Config;

/// <summary>The config as JSON, with the file's key names and secrets masked.</summary>
public static class ConfigJson
{
    public static JsonSerializerOptions Options { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        WriteIndented = true,
        // Left alone, every apostrophe and ampersand would be written as a number.
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private static readonly JsonSerializerOptions Revealing = new(Options)
    {
        Converters =
        {
            new RevealingConverter<Source>(source => source.Reveal()),
            new RevealingConverter<Secret>(secret => secret.Reveal()),
        },
    };

    public static string Write(EgretConfig config) => JsonSerializer.Serialize(config, Options);

    /// <summary>Reads what <see cref="Write"/> wrote, for a process that needs no secret.</summary>
    public static EgretConfig Read(string json) => JsonSerializer.Deserialize<EgretConfig>(json, Options) ?? new();

    /// <summary>Whether two parts of a config say the same, secrets included.</summary>
    public static bool Same<T>(T first, T second) =>
        JsonSerializer.Serialize(first, Revealing) == JsonSerializer.Serialize(second, Revealing);

    private sealed class RevealingConverter<T>(Func<T, string> reveal) : JsonConverter<T>
        where T : IText<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            T.FromText(reader.GetString() ?? "");

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(reveal(value));
    }
}
