using System.Text.Json;
using Egret.Alerting;
using Egret.Config;

namespace Egret.Notifier.Rules;

/// <summary>Names the ways by which the file lets alerts out, so that one that is added or widened sends nothing old.</summary>
internal static class AlertRoutes
{
    public static List<string> Of(EgretConfig written)
    {
        var router = new NotificationRouter(written, TimeZoneInfo.Utc);
        return
        [
            .. router.Rules.SelectMany(
                rule => router.ChannelsOf(rule.Value), (rule, channel) => OfRule(rule.Key, rule.Value, channel)),
            .. written.Cameras.Values.Where(camera => written.Notifications.Enabled && camera.Notifications.Enabled)
                .Select(camera => OfCamera(camera.Name)),
        ];
    }

    public static string OfRule(string name, NotificationRule rule, string channel)
    {
        var matching = JsonSerializer.Serialize(
            new { rule.On, rule.Cameras, rule.Labels, rule.Zones, rule.Hours, rule.Cooldown });
        return $"rule/{name}/{channel}/{Notices.Digest(matching)}";
    }

    /// <summary>There while the file has the camera's alerts armed. A switch keeps its own time.</summary>
    public static string OfCamera(string camera) => $"camera/{camera}";
}
