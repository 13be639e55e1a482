using Egret.Config;
using Egret.Contracts;
using Severity = Egret.Contracts.Severity;

namespace Egret.Alerting;

/// <summary>One way for a fault to go out.</summary>
public sealed record FaultRoute(string Name, NotificationRule Rule, string Channel);

/// <summary>Which rules apply to what, and where their messages go. It reads no clock and does no I/O.</summary>
/// <param name="zone">Of the rules' hours.</param>
public sealed class NotificationRouter(EgretConfig config, TimeZoneInfo zone)
{
    private const string UsualName = "default";

    private static readonly Dictionary<string, NotificationRule> Usual = new() { [UsualName] = new() };

    public IReadOnlyDictionary<string, NotificationRule> Rules { get; } =
        config.Notifications.Rules.Count > 0 ? config.Notifications.Rules : Usual;

    public static bool IsInUse(EgretConfig config) => config.Notifications.Channels.Count > 0;

    /// <summary>Whether one object meets all of a rule but its hours and its cooldown.</summary>
    public static bool Matches(
        NotificationRule rule, string camera, string label, Severity severity, IEnumerable<string> entered) =>
        rule.On.Contains(severity == Severity.Alert ? Trigger.Alert : Trigger.Detection)
        && rule.IsAbout(camera)
        && (rule.Labels.Count == 0 || rule.Labels.Contains(label, StringComparer.OrdinalIgnoreCase))
        && (rule.Zones.Count == 0 || rule.Zones.Intersect(entered).Any());

    public IEnumerable<string> ChannelsOf(NotificationRule rule) =>
        rule.Channels.Count > 0 ? rule.Channels.Distinct() : config.Notifications.Channels.Keys;

    public long CooldownUs(NotificationRule rule, string camera) => Microseconds.FromSeconds(
        rule.Cooldown ?? config.Cameras.GetValueOrDefault(camera)?.Notifications.Cooldown ?? config.Notifications.Cooldown);

    public bool IsInHours(NotificationRule rule, long timeUs) => rule.Hours.Count == 0 || rule.Hours.Any(hours =>
        WeeklyHours.Parse(hours)?.Contains(TimeZoneInfo.ConvertTime(Microseconds.ToUtc(timeUs), zone).DateTime) is true);

    /// <summary>
    /// A fault goes by the rules that are about it. With none, it goes where rules send other faults, or else everywhere.
    /// </summary>
    /// <param name="camera">Empty for what concerns them all.</param>
    /// <param name="failing">A channel that cannot be told, since the fault is its own.</param>
    public IEnumerable<FaultRoute> RoutesOf(Trigger trigger, string camera, string? failing = null)
    {
        List<FaultRoute> written =
        [
            .. from rule in Rules
               where rule.Value.On.Contains(trigger) && (camera is "" || rule.Value.IsAbout(camera))
               from channel in ChannelsOf(rule.Value)
               where channel != failing
               select new FaultRoute(rule.Key, rule.Value, channel),
        ];
        if (written.Count > 0 || !config.Notifications.Faults
            || config.Cameras.GetValueOrDefault(camera) is { Notifications.Faults: false })
        {
            return written;
        }

        var takingFaults = Rules.Values
            .Where(rule => rule.Cameras.Count == 0 && rule.On.Any(each => each is not (Trigger.Alert or Trigger.Detection)))
            .SelectMany(ChannelsOf).Distinct().Where(channel => channel != failing).ToList();
        return (takingFaults.Count > 0 ? takingFaults : config.Notifications.Channels.Keys.Where(channel => channel != failing))
            .Select(channel => new FaultRoute(UsualName, Usual[UsualName], channel));
    }
}
