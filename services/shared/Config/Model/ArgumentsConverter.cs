using System.Text.Json;
using System.Text.Json.Serialization;

namespace Egret.Config;

/// <summary>Masks those of ffmpeg's arguments that carry credentials.</summary>
internal sealed class ArgumentsConverter : JsonConverter<IReadOnlyList<string>>
{
    public override IReadOnlyList<string> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonSerializer.Deserialize<string[]>(ref reader, options) ?? [];

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<string> value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(
            writer,
            value.Select(
                (word, at) => at > 0 && SecretText.IsSecretOption(value[at - 1]) ? new Secret(word) : (object)new Source(word)),
            options);
}
