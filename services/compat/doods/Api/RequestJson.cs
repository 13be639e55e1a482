using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Egret.Contracts;
using Egret.Platform;
using Google.Protobuf;
using Google.Protobuf.Collections;

namespace Egret.Doods.Api;

/// <summary>
/// Reads a DOODS request as leniently as DOODS2 does: null is absent, numbers may be quoted, other keys are ignored.
/// </summary>
internal static class RequestJson
{
    // All but the picture. A parser notes 12 bytes for each value, however short.
    private const int MostValues = 20_000;
    private const int LongestText = 4096;

    private static readonly JsonDocumentOptions Options =
        new() { MaxDepth = 16, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    /// <param name="json">Is changed in place.</param>
    /// <param name="request">Gets the id first, so that a refusal can carry it.</param>
    public static DoodsRequest Read(Memory<byte> json, DoodsRequest? request = null)
    {
        request ??= new();
        json = json.Span.StartsWith(Encoding.UTF8.Preamble) ? json[3..] : json;
        try
        {
            using var document = Parse(json);
            var root = Of(document.RootElement, JsonValueKind.Object, "The request");
            if (Text(root, "id") is { } id)
                request.Id = id;
            (request.DetectorName, request.Image) = (Text(root, "detector_name") ?? "", Text(root, "image") ?? "");
            request.Throttle = Find(root, "throttle") is { } throttle ? Number(throttle, "throttle") : 0;
            request.Preprocess.AddRange(Items(root, "preprocess").Select(step => AsText(step, "preprocess")));
            ReadThresholds(root, request.Detect);
            request.Regions.AddRange(Items(root, "regions").Select(ReadRegion));
            if (Find(root, "data") is { } data)
                ReadData(Of(data, JsonValueKind.String, "data"), request);
            return request;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw Unfit(
                error is JsonException { BytePositionInLine: { } at } ? $"It is not JSON, near byte {at}" : "It is not UTF-8");
        }
    }

    /// <summary>Where there is no status, DOODS2 has one message for every request that does not fit.</summary>
    public static (string Message, string? Detail) Wording(HttpErrorException error) =>
        error.Status == 422 ? ("could not parse request body", error.Message) : (error.Message, null);

    private static JsonDocument Parse(Memory<byte> json)
    {
        if (json.Span.CountAny(",[{"u8) > MostValues)
            throw Unfit($"It has over {MostValues} values");
        try
        {
            return JsonDocument.Parse(json, Options);
        }
        catch (JsonException) when (json.Span.ContainsAny("\r\n"u8))
        {
            // A shell script that pastes in the output of base64 leaves its line breaks inside the string.
            json.Span.Replace((byte)'\n', (byte)' ');
            json.Span.Replace((byte)'\r', (byte)' ');
            return JsonDocument.Parse(json, Options);
        }
    }

    private static DoodsRegion ReadRegion(JsonElement json)
    {
        Of(json, JsonValueKind.Object, "A region");
        float Edge(string name) => (float)Number(Find(json, name) ?? throw Unfit($"A region needs '{name}'"), name);
        var region = new DoodsRegion { Top = Edge("top"), Left = Edge("left"), Bottom = Edge("bottom"), Right = Edge("right") };
        region.Covers = Text(json, "covers")?.ToLowerInvariant() switch
        {
            "true" or "1" or "yes" or "on" => true,
            null or "false" or "0" or "no" or "off" => false,
            _ => throw Unfit("covers must be true or false"),
        };
        if (Text(json, "id") is { } id)
            region.Id = id;
        return ReadThresholds(json, region.Detect) ? region : throw Unfit("A region needs 'detect'");
    }

    private static bool ReadThresholds(JsonElement owner, MapField<string, float> thresholds)
    {
        if (Find(owner, "detect") is not { } detect)
            return false;
        foreach (var entry in Of(detect, JsonValueKind.Object, "detect").EnumerateObject())
            thresholds[entry.Name] = (float)Number(entry.Value, "A confidence under detect");
        return true;
    }

    private static void ReadData(JsonElement data, DoodsRequest request)
    {
        var text = JsonMarshal.GetRawUtf8Value(data)[1..^1];
        if (text.Contains((byte)'\\'))
        {
            var reader = new Utf8JsonReader(JsonMarshal.GetRawUtf8Value(data));
            var unescaped = new byte[text.Length];
            reader.Read();
            text = unescaped.AsSpan(0, reader.CopyString(unescaped));
        }

        text = text.Trim(" \t\r\n"u8);
        if (text.Length > 5 && Ascii.EqualsIgnoreCase(text[..5], "data:"u8))
            request.Data = FromBase64(text[(text.IndexOf((byte)',') + 1)..]);
        else if (text[..Math.Min(text.Length, 16)].Contains((byte)':'))
            request.Url = text.Length <= LongestText ? Encoding.UTF8.GetString(text) : throw Unfit("The URL is too long");
        else
            request.Data = FromBase64(text);
    }

    private static ByteString FromBase64(ReadOnlySpan<byte> text)
    {
        var bytes = GC.AllocateUninitializedArray<byte>((text.Length / 4 * 3) + 3);
        if (Base64.DecodeFromUtf8(text, bytes, out _, out var length) == OperationStatus.Done)
            return UnsafeByteOperations.UnsafeWrap(bytes.AsMemory(0, length));

        // The alphabet for URLs, in which the padding may also be left out.
        var other = text.ToArray().AsSpan();
        other.Replace((byte)'+', (byte)'-');
        other.Replace((byte)'/', (byte)'_');
        return Base64Url.DecodeFromUtf8(other, bytes, out _, out length) == OperationStatus.Done
            ? UnsafeByteOperations.UnsafeWrap(bytes.AsMemory(0, length))
            : throw new HttpErrorException(400, "data is neither base64 nor a URL.");
    }

    private static JsonElement? Find(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static List<JsonElement> Items(JsonElement owner, string name) =>
        Find(owner, name) is { } list ? [.. Of(list, JsonValueKind.Array, name).EnumerateArray()] : [];

    private static JsonElement Of(JsonElement value, JsonValueKind kind, string name) => kind switch
    {
        _ when value.ValueKind == kind => value,
        JsonValueKind.Object => throw Unfit($"{name} must be an object"),
        JsonValueKind.Array => throw Unfit($"{name} must be a list"),
        _ => throw Unfit($"{name} must be text"),
    };

    private static string? Text(JsonElement owner, string name) => Find(owner, name) is { } value ? AsText(value, name) : null;

    private static string AsText(JsonElement value, string name) => value.ValueKind switch
    {
        _ when JsonMarshal.GetRawUtf8Value(value).Length > LongestText => throw Unfit($"{name} is over {LongestText} characters"),
        JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => value.GetRawText(),
        _ => Of(value, JsonValueKind.String, name).GetString()!,
    };

    private static double Number(JsonElement value, string name) =>
        value.ValueKind is JsonValueKind.Number or JsonValueKind.String
        && double.TryParse(AsText(value, name), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : throw Unfit($"{name} must be a number");

    private static HttpErrorException Unfit(string cause) => new(422, $"{cause}.");
}
