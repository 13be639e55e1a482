using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Contracts;
using Egret.Mqtt;

namespace Egret.Watsor.Mqtt;

/// <summary>What Watsor would publish for one camera, and when. It reads no clock and does no I/O.</summary>
/// <param name="root">The start of the camera's topics, with its slash.</param>
internal sealed class WatsorReport(string root)
{
    /// <summary>A detection's state is not retained, lest it raise an alarm after a restart, and so is repeated.</summary>
    public static readonly TimeSpan Repeat = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, (bool On, TimeSpan At)> detections = [];
    private readonly Dictionary<string, string> retained = [];
    private long detailedUs;

    /// <param name="analysis">The decoder's figures for the camera; empty if it has none.</param>
    /// <param name="now">Of a monotonic clock.</param>
    public IEnumerable<MqttMessage> Step(
        CameraConfig camera, Scene scene, AnalysisStatus analysis, double inputFps, bool details, TimeSpan now)
    {
        // Egret sheds the frames that Watsor would hold in its buffer.
        var offered = analysis.AnalysedFps + analysis.ShedFps;
        var sensor = JsonSerializer.Serialize(new
        {
            fps_in = Math.Round(inputFps, 1),
            fps_out = Math.Round(analysis.AnalysedFps, 1),
            buffer = offered > 0 ? Math.Round(100 * analysis.ShedFps / offered) : 0,
        });
        foreach (var (topic, text, qos) in new[] { ("state", camera.Enabled ? "ON" : "OFF", 1), ("sensor", sensor, 0) })
        {
            if (retained.GetValueOrDefault(topic) != text)
                yield return new(root + topic, retained[topic] = text, qos, retain: true);
        }

        var seen = scene.Objects.Where(_ => camera.Enabled).ToLookup(each => each.Label);
        foreach (var label in camera.Objects.Track.Union(seen.Select(group => group.Key)).Union(detections.Keys).ToList())
        {
            var (topic, on) = ($"{root}detection/{MqttTopic.Level(label)}", seen.Contains(label));
            if (!detections.TryGetValue(label, out var told) || told.On != on || now - told.At >= Repeat)
            {
                detections[label] = (on, now);
                yield return new($"{topic}/state", on ? "ON" : "OFF", qos: 1);
            }

            if (on && details && scene.TimeUs != detailedUs)
                yield return new($"{topic}/details", Details(seen[label], scene.TimeUs, camera, analysis));
        }

        detailedUs = scene.TimeUs;
    }

    private static string Details(IEnumerable<SceneObject> objects, long timeUs, CameraConfig camera, AnalysisStatus analysis)
    {
        var (width, height) = (camera.Detect.Width ?? analysis.Width, camera.Detect.Height ?? analysis.Height);
        JsonObject Describe(SceneObject seen)
        {
            float[] box = [seen.Box.Left * width, seen.Box.Top * height, seen.Box.Right * width, seen.Box.Bottom * height];
            var item = new JsonObject
            {
                ["c"] = Math.Round(seen.Score * 100.0, 1),
                ["b"] = JsonSerializer.SerializeToNode(box.Select(side => (int)MathF.Round(side))),
            };
            // A mask's zones are listed in the order of their numbers.
            var zones = camera.Zones.Keys.Index().Where(zone => seen.Zones.Contains(zone.Item)).Select(zone => zone.Index + 1);
            if (zones.Any())
                item["z"] = JsonSerializer.SerializeToNode(zones);
            return item;
        }

        return new JsonObject
        {
            ["t"] = Microseconds.ToUtc(timeUs).ToLocalTime()
                .ToString("yyyy-MM-dd'T'HH:mm:ss.ffffff", CultureInfo.InvariantCulture),
            ["d"] = new JsonArray([.. objects.Select(Describe)]),
        }.ToJsonString();
    }
}
