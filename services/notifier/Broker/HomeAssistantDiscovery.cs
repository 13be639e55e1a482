using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Mqtt;
using Egret.Store.Switches;

namespace Egret.Notifier.Broker;

/// <summary>The entities of Home Assistant's MQTT discovery: a device for Egret, and one for each camera and zone.</summary>
internal sealed class HomeAssistantDiscovery(MqttConfig mqtt)
{
    private static readonly string Version = typeof(HomeAssistantDiscovery).Assembly.GetName().Version!.ToString(3);

    // Two recorders on one broker have different prefixes.
    private readonly string node = $"egret_{Token(mqtt.TopicPrefix)}";

    /// <summary>Matches every topic that <see cref="Of"/> could give.</summary>
    public string Filter => $"{mqtt.Discovery.Prefix}/+/{node}/+/config";

    /// <summary>The payloads, by topic.</summary>
    public Dictionary<string, string> Of(EgretConfig config)
    {
        Dictionary<string, string> messages = [];
        void Add(string? place, IEnumerable<Entity> entities)
        {
            foreach (var (component, key, name, settings) in entities)
            {
                var id = Token(place is null ? key : $"{place}.{key}");
                settings["name"] = name;
                settings["unique_id"] = $"{node}_{id}";
                settings["availability_topic"] = Topic("available");
                settings["device"] = Device(place, config);
                settings["origin"] = new JsonObject { ["name"] = "Egret", ["sw_version"] = Version };
                messages[$"{mqtt.Discovery.Prefix}/{component}/{node}/{id}/config"] = settings.ToJsonString();
            }
        }

        Add(null, [new("switch", "armed", "Armed", Controls("notifications"))]);
        foreach (var camera in config.Cameras.Values)
            Add(camera.Name, OfCamera(camera));
        foreach (var place in config.Cameras.Values.SelectMany(CountedPlaces.Of).Distinct())
            Add(place, CountedPlaces.LabelsIn(place, config).SelectMany(label => OfLabel(place, label)));
        return messages;
    }

    /// <summary>An id may hold letters, digits, _ and - only. Different names give different tokens.</summary>
    private static string Token(string name) => string.Concat(System.Text.Encoding.UTF8.GetBytes(name).Select(value =>
        value == '_' ? "__" : char.IsAsciiLetterOrDigit((char)value) || value == '-' ? $"{(char)value}" : $"_{value:x2}"));

    private static string Title(string name) => char.ToUpperInvariant(name[0]) + name[1..].Replace('_', ' ');

    private string Topic(string rest) => $"{mqtt.TopicPrefix}/{rest}";

    private JsonObject Controls(string topic) =>
        new() { ["state_topic"] = Topic($"{topic}/state"), ["command_topic"] = Topic($"{topic}/set") };

    private JsonObject Device(string? place, EgretConfig config)
    {
        var device = new JsonObject
        {
            ["identifiers"] = new JsonArray(place is null ? node : $"{node}.{place}"),
            ["name"] = place is null ? "Egret" : Title(place),
            ["manufacturer"] = "Egret",
            ["model"] = place is null ? "Recorder" : config.Cameras.ContainsKey(place) ? "Camera" : "Zone",
            ["sw_version"] = Version,
        };
        if (place is not null)
            device["via_device"] = node;
        if (config.Notifications.BaseUrl is { } url)
            device["configuration_url"] = url;
        return device;
    }

    private IEnumerable<Entity> OfCamera(CameraConfig camera)
    {
        var name = camera.Name;
        yield return new(
            "binary_sensor",
            "moving",
            "Motion",
            new() { ["state_topic"] = Topic($"{name}/motion"), ["device_class"] = "motion" });
        yield return new("sensor", "review", "Review status", new() { ["state_topic"] = Topic($"{name}/review_status") });
        yield return new("binary_sensor", "online", "Online", new()
        {
            ["state_topic"] = Topic($"{name}/status/detect"),
            ["value_template"] = "{{ 'ON' if value == 'online' else 'OFF' }}",
            ["device_class"] = "connectivity",
            ["entity_category"] = "diagnostic",
        });
        foreach (var which in Switch.Public)
        {
            var settings = Controls($"{name}/{which.Name}");
            settings["entity_category"] = "config";
            if (!which.IsFlag)
                (settings["min"], settings["max"], settings["mode"]) = (which.Least, which.Most, "box");
            yield return new(which.IsFlag ? "switch" : "number", which.Name, Title(which.Name), settings);
        }

        if (!camera.Mqtt.Enabled)
            yield break;
        // Without a name of its own, it takes the device's.
        yield return new("camera", "camera", null, new() { ["topic"] = Topic(SnapshotPublisher.PresentTopic(name)) });
        foreach (var label in camera.Objects.Track)
        {
            yield return new(
                "image",
                $"{label}.image",
                Title(label),
                new() { ["image_topic"] = Topic(SnapshotPublisher.SnapshotTopic(name, label)) });
        }
    }

    private IEnumerable<Entity> OfLabel(string place, string label)
    {
        var topic = Topic(CountedPlaces.CountTopic(place, label));
        yield return new("binary_sensor", $"{label}.occupancy", $"{Title(label)} occupancy", new()
        {
            ["state_topic"] = topic,
            ["value_template"] = "{{ 'ON' if value | int(0) > 0 else 'OFF' }}",
            ["device_class"] = "occupancy",
        });
        yield return new(
            "sensor",
            $"{label}.count",
            $"{Title(label)} count",
            new() { ["state_topic"] = topic, ["state_class"] = "measurement" });
    }

    private sealed record Entity(string Component, string Key, string? Name, JsonObject Settings);
}
