using System.Text.Json.Nodes;
using Egret.Alerting;
using Egret.Config;
using Egret.Contracts;

namespace Egret.Gateway.Status;

/// <summary>The effective config, secrets masked, with the keys that Frigate's clients take for granted.</summary>
internal static class ConfigView
{
    public static JsonObject Of(EgretConfig config, DecoderStatus? decoder)
    {
        var root = JsonNode.Parse(ConfigJson.Write(config))!.AsObject();
        root["version"] = ApiVersion.FrigateConfig;
        root.TryAdd("mqtt", new JsonObject { ["enabled"] = false, ["topic_prefix"] = "frigate", ["client_id"] = "frigate" });

        // Home Assistant takes live video from the restream only for the cameras that are listed here.
        var restreamed = config.Restream.Enabled ? config.Cameras.Keys : [];
        root["go2rtc"] = new JsonObject
        {
            ["streams"] = new JsonObject(
                restreamed.Select(name => KeyValuePair.Create<string, JsonNode?>(name, new JsonArray()))),
        };

        foreach (var (name, camera) in root["cameras"]!.AsObject())
        {
            camera!.AsObject().TryAdd("audio", new JsonObject { ["enabled"] = false, ["enabled_in_config"] = false });
            if (decoder?.Cameras.FirstOrDefault(status => status.Camera == name) is { Width: > 0 } probed)
            {
                camera["detect"]!["width"] ??= probed.Width;
                camera["detect"]!["height"] ??= probed.Height;
            }
        }

        return root;
    }
}
