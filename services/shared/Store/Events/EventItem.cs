using System.Text.Json.Serialization;
using Egret.Contracts;

namespace Egret.Store.Events;

/// <summary>An event as the API gives it. Frigate moved its top score and box into data, but kept the keys.</summary>
public sealed record EventItem(
    string Id,
    string Camera,
    string Label,
    string? SubLabel,
    IReadOnlyList<string> Zones,
    double StartTime,
    double? EndTime,
    bool HasClip,
    bool HasSnapshot,
    bool RetainIndefinitely,
    string? PlusId,
    bool FalsePositive,
    double? TopScore,
    double[]? Box,
    EventData Data)
{
    public static EventItem Of(StoredEvent stored)
    {
        var evt = stored.Event;
        var data = new EventData(
            evt.Source == EventSource.Manual ? "api" : "object",
            EventJson.Rounded(evt.Best?.Score ?? 0),
            EventJson.Rounded(evt.TopScore),
            EventJson.SidesOf(evt.Best?.Box),
            EventJson.SidesOf(evt.Best?.Region),
            Attributes: [],
            EventJson.NameOf(evt.Severity),
            evt.HasSubLabelScore ? EventJson.Rounded(evt.SubLabelScore) : null,
            evt.Description is "" ? null : evt.Description,
            evt.Outpost?.Path.Select(PointOf).ToList());
        return new(
            evt.Id,
            evt.Camera,
            evt.Label,
            evt.SubLabel is "" ? null : evt.SubLabel,
            evt.Zones,
            Microseconds.ToSeconds(evt.StartUs),
            evt.HasEndUs ? Microseconds.ToSeconds(evt.EndUs) : null,
            evt.HasClip,
            evt.HasSnapshot,
            stored.Keep,
            PlusId: null,
            FalsePositive: false,
            TopScore: null,
            Box: null,
            data);
    }

    // Frigate's form: [[x, y], time], of the bottom centre.
    private static object[] PointOf(Pose pose) =>
    [
        new[] { EventJson.Rounded((pose.Box.Left + pose.Box.Right) / 2), EventJson.Rounded(pose.Box.Bottom) },
        Microseconds.ToSeconds(pose.TimeUs),
    ];
}

public sealed record EventData(
    string Type,
    double Score,
    double TopScore,
    double[]? Box,
    double[]? Region,
    IReadOnlyList<string> Attributes,
    string? MaxSeverity,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? SubLabelScore = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Description = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<object[]>? PathData = null);
