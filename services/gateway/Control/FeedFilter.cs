using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Gateway.SignIn;
using Egret.Gateway.Status;
using Egret.Mqtt;

namespace Egret.Gateway.Control;

/// <summary>What a viewer is told of the feed. A topic that is not known here to be theirs is held back.</summary>
internal static class FeedFilter
{
    public static FeedMessage? For(Rights rights, FeedMessage message, EgretConfig config) =>
        rights.Admin ? message : message.Topic.Split('/', 2) switch
        {
            ["notifications", "state"] => message,
            ["events" or "reviews"] => rights.Sees($"{Parse(message)["after"]?["camera"]}") ? message : null,
            ["camera_activity"] => message with { Payload = ViewerConfig.OnlySeen(rights, Parse(message)).ToJsonString() },
            [CountedPlaces.Nodes, _] when !config.Cameras.ContainsKey(CountedPlaces.Nodes) => null,
            [var place, _] => Sees(rights, place, config) ? message : null,
            _ => null,
        };

    private static JsonObject Parse(FeedMessage message) => JsonNode.Parse((string)message.Payload)!.AsObject();

    // Zones of one name are counted together, whatever their camera.
    private static bool Sees(Rights rights, string place, EgretConfig config) =>
        config.Cameras.Values.Where(camera => CountedPlaces.Of(camera).Contains(place)).Select(camera => camera.Name)
            .DefaultIfEmpty(place).All(rights.Sees);
}
