using System.Text.Json;
using System.Text.Json.Nodes;
using Egret.Contracts;

namespace Egret.Store.Events;

/// <summary>An event in the shape of Frigate's <c>/api/events</c>.</summary>
public static class EventJson
{
    /// <summary>How the API names its keys.</summary>
    public static JsonSerializerOptions Options { get; } = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static JsonObject From(StoredEvent stored) => From(stored.Event, stored.Keep);

    public static JsonObject From(Event evt, bool keep = false) =>
        JsonSerializer.SerializeToNode(EventItem.Of(new(evt, keep)), Options)!.AsObject();

    /// <summary>Left, top, width and height, in fractions of the picture.</summary>
    public static JsonArray? From(Box? box) => box is null ? null : [.. SidesOf(box)!.Select(side => (JsonNode)side)];

    internal static double[]? SidesOf(Box? box) => box is null
        ? null
        : [Rounded(box.Left), Rounded(box.Top), Rounded(box.Right - box.Left), Rounded(box.Bottom - box.Top)];

    public static string? NameOf(Severity severity) => severity switch
    {
        Severity.Alert => "alert",
        Severity.Detection => "detection",
        _ => null,
    };

    /// <summary>Drops the noise that widening adds, so that 0.7f is 0.7.</summary>
    public static double Rounded(float value) => Math.Round(value, 5);
}
