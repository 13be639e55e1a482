using Egret.Config;

namespace Egret.Mqtt;

/// <summary>The cameras and zones that objects are counted in. Zones of one name are one place, whatever the camera.</summary>
public static class CountedPlaces
{
    public const string All = "all";

    /// <summary>Where the topics of the hub's nodes start.</summary>
    public const string Nodes = "nodes";

    /// <summary>With no model, motion is tracked as a label; its count must not land on the motion topic.</summary>
    public static bool HasTopic(string label) => label is not (All or "motion" or "review_status" or "ptz" or "latest.jpg");

    public static string CountTopic(string place, string label) => $"{place}/{MqttTopic.Level(label)}";

    public static IEnumerable<string> Of(CameraConfig camera) => camera.Zones.Keys.Prepend(camera.Name);

    /// <summary>The labels that are counted in a place, and <see cref="All"/>.</summary>
    public static IEnumerable<string> LabelsIn(string place, EgretConfig config) => config.Cameras.Values
        .SelectMany(camera => camera.Name == place ? camera.Objects.Track
            : camera.Zones.GetValueOrDefault(place) is { } zone
                ? camera.Objects.Track.Where(label => zone.Objects.Count == 0 || zone.Objects.Contains(label))
                : [])
        .Where(HasTopic)
        .Distinct()
        .Append(All);
}
