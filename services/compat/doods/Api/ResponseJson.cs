using System.Buffers;
using System.Text.Json;
using Egret.Contracts;

namespace Egret.Doods.Api;

/// <summary>DOODS's answers. An absent value has no key: Home Assistant takes even a null <c>error</c> for a failure.</summary>
internal static class ResponseJson
{
    /// <param name="withNulls">Over websockets and MQTT, DOODS2 keeps the nulls inside detections.</param>
    /// <param name="detail">Why a request did not fit, which FastAPI has under this key.</param>
    public static ReadOnlyMemory<byte> Of(DoodsResponse response, bool withNulls = false, string? detail = null) => Write(json =>
    {
        if (response.HasId)
            json.WriteString("id", response.Id);
        if (!response.Image.IsEmpty)
            json.WriteBase64String("image", response.Image.Span);
        WriteList(json, "detections", response.Detections, detection => WriteDetection(json, detection, withNulls));
        if (response.Error == "")
            json.WriteNumber("duration", response.Duration);
        else
            json.WriteString("error", response.Error);
        if (detail is null)
            return;
        WriteList(json, "detail", [detail], message =>
        {
            WriteTexts(json, "loc", ["body"]);
            json.WriteString("msg", message);
            json.WriteString("type", "value_error");
        });
    });

    public static ReadOnlyMemory<byte> Of(DoodsDetection detection) => Write(json => WriteDetection(json, detection, false));

    public static ReadOnlyMemory<byte> Of(DoodsDetectorList list) =>
        Write(json => WriteList(json, "detectors", list.Detectors, each =>
        {
            json.WriteString("name", each.Name);
            json.WriteString("type", each.Type);
            json.WriteString("model", each.Model);
            WriteTexts(json, "labels", each.Labels);
            json.WriteNumber("width", each.Width);
            json.WriteNumber("height", each.Height);
        }));

    private static ReadOnlyMemory<byte> Write(Action<Utf8JsonWriter> properties)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        properties(json);
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenMemory;
    }

    private static void WriteDetection(Utf8JsonWriter json, DoodsDetection detection, bool withNulls)
    {
        if (detection.HasRegionId || withNulls)
            json.WriteString("region_id", detection.HasRegionId ? detection.RegionId : null);
        json.WriteNumber("top", detection.Top);
        json.WriteNumber("left", detection.Left);
        json.WriteNumber("bottom", detection.Bottom);
        json.WriteNumber("right", detection.Right);
        json.WriteString("label", detection.Label);
        json.WriteNumber("confidence", detection.Confidence);
        if (!detection.Image.IsEmpty)
            json.WriteBase64String("image", detection.Image.Span);
        else if (withNulls)
            json.WriteNull("image");
    }

    private static void WriteList<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> properties)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            properties(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (var text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }
}
