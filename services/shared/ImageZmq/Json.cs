using System.Buffers;
using System.Text.Json;

namespace Egret.ImageZmq;

/// <summary>Small JSON objects, read and written without reflection.</summary>
internal static class Json
{
    public static T Read<T>(ReadOnlyMemory<byte> json, string what, Func<JsonElement, T> read)
    {
        if (json.Length > ImageZmqProtocol.MaxHeaderBytes)
            throw new WireException($"{what} is over {ImageZmqProtocol.MaxHeaderBytes} bytes");
        try
        {
            using var document = JsonDocument.Parse(json, new JsonDocumentOptions { MaxDepth = 8 });
            return document.RootElement.ValueKind == JsonValueKind.Object
                ? read(document.RootElement)
                : throw new WireException($"{what} is not a JSON object");
        }
        // Bad UTF-8 and half a surrogate pair come to light only when a string is read.
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new WireException($"{what} is not valid JSON");
        }
    }

    public static byte[] Write(Action<Utf8JsonWriter> members)
    {
        var buffer = new ArrayBufferWriter<byte>(256);
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            members(json);
            json.WriteEndObject();
        }
        return buffer.WrittenSpan.ToArray();
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string key, params ReadOnlySpan<int> numbers)
    {
        json.WriteStartArray(key);
        foreach (var number in numbers)
            json.WriteNumberValue(number);
        json.WriteEndArray();
    }

    /// <summary>A string, or a number as written: Python senders pass either. NUL is replaced, for PostgreSQL.</summary>
    public static string? Text(this JsonElement parent, string key, int maxLength)
    {
        var text = parent.Member(key) switch
        {
            null => null,
            { ValueKind: JsonValueKind.String } value => value.GetString()!.Replace('\0', '\uFFFD'),
            { ValueKind: JsonValueKind.Number } value => value.GetRawText(),
            _ => throw new WireException($"\"{key}\" is not text"),
        };
        return text?.Length > maxLength ? throw new WireException($"\"{key}\" is over {maxLength} characters") : text;
    }

    public static double? Number(this JsonElement parent, string key) =>
        parent.Member(key) is { } value ? Finite(value, key) : null;

    public static double[]? Numbers(this JsonElement parent, string key) => parent.Member(key) switch
    {
        null => null,
        { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray().Select(item => Finite(item, key))],
        _ => throw new WireException($"\"{key}\" is not a list"),
    };

    public static JsonElement? Member(this JsonElement parent, string key) =>
        parent.TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static double Finite(JsonElement value, string key) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number)
            ? number
            : throw new WireException($"\"{key}\" is not a number");
}
