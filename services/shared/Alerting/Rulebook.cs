using System.Security.Cryptography;
using System.Text;
using Egret.Config;
using Egret.Contracts;
using Severity = Egret.Contracts.Severity;

namespace Egret.Notifier.Rules;

/// <summary>Which rules apply to what, and where their messages go. It reads no clock and does no I/O.</summary>
internal sealed class Rulebook(EgretConfig config)
{
    private static readonly Dictionary<string, NotificationRule> Usual = new()
    {
        ["default"] = new() { On = [Trigger.Alert, Trigger.CameraOffline, Trigger.DiskFailed, Trigger.NodeSilent] },
    };

    public IReadOnlyDictionary<string, NotificationRule> Rules { get; } =
        config.Notifications.Rules.Count > 0 ? config.Notifications.Rules : Usual;

    public TimeZoneInfo Zone { get; } =
        config.Notifications.Timezone is { } name ? TimeZoneInfo.FindSystemTimeZoneById(name) : TimeZoneInfo.Local;

    public static bool IsInUse(EgretConfig config) => config.Notifications.Channels.Count > 0;

    /// <summary>A copy for one channel. The same facts give the same id, so whoever gets it twice can tell.</summary>
    public static Notice Address(Notice notice, string rule, string channel) => new(notice)
    {
        Id = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{notice.Subject}\n{rule}\n{channel}")), 0, 16),
        Rule = rule,
        Channel = channel,
    };

    public IEnumerable<string> ChannelsOf(NotificationRule rule) =>
        rule.Channels.Count > 0 ? rule.Channels.Distinct() : config.Notifications.Channels.Keys;

    public long CooldownUs(NotificationRule rule, string camera) => Microseconds.FromSeconds(
        rule.Cooldown ?? config.Cameras.GetValueOrDefault(camera)?.Notifications.Cooldown ?? config.Notifications.Cooldown);

    /// <param name="camera">Empty for what concerns them all.</param>
    public bool Covers(NotificationRule rule, Trigger trigger, string camera, long timeUs) =>
        rule.On.Contains(trigger)
        && (camera is "" || rule.Cameras.Count == 0 || rule.Cameras.Contains(camera))
        && (rule.Hours.Count == 0 || rule.Hours.Any(hours =>
            WeeklyHours.Parse(hours)?.Contains(TimeZoneInfo.ConvertTime(Microseconds.ToUtc(timeUs), Zone).DateTime) is true));

    /// <summary>What a rule has to say of an incident, if anything. One and the same object must meet all of the rule.</summary>
    /// <param name="armedFromUs">Whoever arms the alerts on the way out is not reported.</param>
    /// <param name="earlierUs">The times of the rule's messages about the camera's other incidents.</param>
    public Notice? Judge(
        NotificationRule rule, Incident incident, IEnumerable<Event> visits, long armedFromUs, IReadOnlyList<long> earlierUs)
    {
        // A parked car's event is far older than the incident in which it drives off.
        long MomentOf(Event visit) => Math.Max(visit.StartUs, incident.StartUs);
        bool IsCovered(Event visit, long timeUs) =>
            Covers(rule, visit.Severity == Severity.Alert ? Trigger.Alert : Trigger.Detection, incident.Camera, timeUs);
        var matching = visits.Where(visit =>
            MomentOf(visit) >= armedFromUs
            && (IsCovered(visit, MomentOf(visit))
                || (!visit.Stationary && IsCovered(visit, visit.Latest?.TimeUs ?? MomentOf(visit))))
            && (rule.Labels.Count == 0 || rule.Labels.Contains(visit.Label, StringComparer.OrdinalIgnoreCase))
            && (rule.Zones.Count == 0 || rule.Zones.Intersect(visit.Zones).Any())
            && earlierUs.All(timeUs => Math.Abs(MomentOf(visit) - timeUs) >= CooldownUs(rule, incident.Camera))).ToList();
        var first = matching.OrderByDescending(visit => visit.Severity).ThenBy(MomentOf).FirstOrDefault();
        return first is null ? null : new()
        {
            Subject = incident.Id,
            Kind = first.Severity == Severity.Alert ? NoticeKind.Alert : NoticeKind.Detection,
            Camera = incident.Camera,
            TimeUs = MomentOf(first),
            Labels = { matching.Prepend(first).Select(visit => visit.Label).Distinct() },
            Zones = { matching.SelectMany(visit => visit.Zones).Distinct() },
            EventId = first.Id,
            Detail = first.SubLabel,
        };
    }
}
