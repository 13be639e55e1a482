using System.Text.Json.Serialization;
using Egret.Contracts;

namespace Egret.Store.Events;

/// <summary>An incident in the shape of Frigate's <c>/api/review</c>.</summary>
public sealed record ReviewItem(
    string Id,
    string Camera,
    double StartTime,
    double? EndTime,
    string? Severity,
    string? ThumbPath,
    bool HasBeenReviewed,
    ReviewData Data)
{
    /// <summary>Frigate's clients take this for a folder on its disk, and cut it off. Here it is a URL path as well.</summary>
    public const string MediaRoot = "/media/frigate";

    /// <summary>Whether any of its events is kept. Only the HTTP API tells.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? Kept { get; init; }

    public static ReviewItem Of(Incident incident, IEnumerable<string?> subLabels) => new(
        incident.Id,
        incident.Camera,
        Microseconds.ToSeconds(incident.StartUs),
        incident.HasEndUs ? Microseconds.ToSeconds(incident.EndUs) : null,
        EventJson.NameOf(incident.Severity),
        incident.EventIds.Count > 0 ? $"{MediaRoot}/clips/review/thumb-{incident.Camera}-{incident.Id}.webp" : null,
        incident.Reviewed,
        new(incident.EventIds, incident.Labels, [.. subLabels.OfType<string>().Distinct()], incident.Zones, Audio: []));
}

public sealed record ReviewData(
    IReadOnlyList<string> Detections,
    IReadOnlyList<string> Objects,
    IReadOnlyList<string> SubLabels,
    IReadOnlyList<string> Zones,
    IReadOnlyList<string> Audio);
