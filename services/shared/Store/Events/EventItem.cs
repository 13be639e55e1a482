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
        var visit = stored.Event;
        var data = new EventData(
            visit.Source == EventSource.Manual ? "api" : "object",
            EventJson.Rounded(visit.Best?.Score ?? 0),
            EventJson.Rounded(visit.TopScore),
            EventJson.SidesOf(visit.Best?.Box),
            EventJson.SidesOf(visit.Best?.Region),
            Attributes: [],
            EventJson.NameOf(visit.Severity),
            visit.HasSubLabelScore ? EventJson.Rounded(visit.SubLabelScore) : null,
            visit.Description is "" ? null : visit.Description,
            visit.Outpost?.Path.Select(PointOf).ToList());
        return new(
            visit.Id,
            visit.Camera,
            visit.Label,
            visit.SubLabel is "" ? null : visit.SubLabel,
            visit.Zones,
            Microseconds.ToSeconds(visit.StartUs),
            visit.HasEndUs ? Microseconds.ToSeconds(visit.EndUs) : null,
            visit.HasClip,
            visit.HasSnapshot,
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
