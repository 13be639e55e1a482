using System.Text.Json;
using System.Text.Json.Serialization;

namespace Egret.Config;

/// <summary>A value that is written as one string, which <see cref="object.ToString"/> gives.</summary>
public interface IText<out TSelf>
{
    static abstract TSelf FromText(string text);
}

internal sealed class TextConverter<T> : JsonConverter<T>
    where T : IText<T>
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        T.FromText(reader.GetString() ?? "");

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());
}
