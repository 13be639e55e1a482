using System.Text.Json.Nodes;
using Egret.Gateway.SignIn;

namespace Egret.Gateway.Status;

/// <summary>Cuts the config down to what a viewer's page needs. A new section is held back until it is listed here.</summary>
internal static class ViewerConfig
{
    private static readonly string[] Sections =
        ["cameras", "ui", "camera_groups", "transcode_proxy", "go2rtc", "mqtt", "version"];

    private static readonly string[] OfMqtt = ["enabled", "topic_prefix", "client_id"];

    private static readonly string[] OfCamera =
    [
        "name", "friendly_name", "enabled", "ui", "live", "detect", "motion", "objects", "zones", "review", "record", "snapshots",
        "audio", "notifications",
    ];

    public static JsonObject For(Rights rights, JsonObject root)
    {
        if (rights.Admin)
            return root;
        Keep(root, Sections.Contains);
        Keep(root["mqtt"]!.AsObject(), OfMqtt.Contains);
        OnlySeen(rights, root["go2rtc"]!["streams"]!.AsObject());
        foreach (var (_, camera) in OnlySeen(rights, root["cameras"]!.AsObject()))
            Keep(camera!.AsObject(), OfCamera.Contains);
        if (root["camera_groups"] is JsonObject groups)
        {
            foreach (var (_, group) in groups)
                group?["cameras"]?.AsArray().RemoveAll(camera => !rights.Sees($"{camera}"));
            Keep(groups, name => groups[name]?["cameras"] is JsonArray { Count: > 0 });
        }

        return root;
    }

    /// <param name="byCamera">Has a key for each camera.</param>
    public static JsonObject OnlySeen(Rights rights, JsonObject byCamera) => Keep(byCamera, rights.Sees);

    private static JsonObject Keep(JsonObject section, Func<string, bool> keeps)
    {
        foreach (var key in section.Select(entry => entry.Key).Where(key => !keeps(key)).ToList())
            section.Remove(key);
        return section;
    }
}
