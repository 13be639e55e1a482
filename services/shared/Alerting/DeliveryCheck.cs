using System.Globalization;
using Egret.Config;
using Egret.Contracts;
using Severity = Egret.Contracts.Severity;

namespace Egret.Alerting;

/// <summary>Whether a person's event gets through the rules, the arming and the channels.</summary>
/// <param name="notifier">Null to go by the config alone.</param>
internal sealed class DeliveryCheck(EgretConfig config, DateTimeOffset now, Answer<NotifierStatus>? notifier)
{
    private readonly TimeZoneInfo zone =
        TimeZoneInfo.TryFindSystemTimeZoneById(config.Notifications.Timezone ?? notifier?.Value?.Timezone ?? "", out var named)
            ? named
            : TimeZoneInfo.Local;

    /// <summary>Adds what stands in the way to <paramref name="reasons"/>, and returns the channels that would be told.</summary>
    public List<string> Follow(CameraConfig camera, CameraCheck settings, long pausedUntil, List<AlertReason> reasons)
    {
        var paths = settings.Paths();
        if (!NotificationRouter.IsInUse(config))
        {
            var alerting = paths.FindAll(path => path.Severity == Severity.Alert);
            reasons.AddRange(alerting.Count == 0 ? [settings.WhyNoAlert()] : ZoneLimit(camera, alerting));
            reasons.AddRange(WithoutChannels());
            return [];
        }

        var router = new NotificationRouter(config, zone);
        bool Sends(NotificationRule rule, PersonPath path) =>
            NotificationRouter.Matches(rule, camera.Name, CameraCheck.Person, path.Severity, path.Zones);
        var rules = router.Rules.Values.Where(rule => paths.Exists(path => Sends(rule, path))).ToList();
        var awake = rules.FindAll(rule => router.IsInHours(rule, Microseconds.FromUtc(now)));
        if (rules.Count == 0)
        {
            reasons.Add(paths.Exists(path => path.Severity == Severity.Alert)
                ? Reason(ReasonKind.Choice, "No notification rule is about a person on this camera.")
                : settings.WhyNoAlert());
        }
        else if (awake.Count == 0)
        {
            var hours = string.Join(", ", rules.SelectMany(rule => rule.Hours).Distinct());
            reasons.Add(Reason(ReasonKind.Choice, $"Its rules apply only at other hours: {hours} ({zone.Id})."));
        }

        reasons.AddRange(Arming(camera, pausedUntil));
        if (awake.Count == 0)
            return [];
        reasons.AddRange(ZoneLimit(camera, paths.FindAll(path => awake.Exists(rule => Sends(rule, path)))));
        if (awake.Min(rule => router.CooldownUs(rule, camera.Name)) / Microseconds.PerSecond is > 0 and var seconds)
            reasons.Add(Reason(ReasonKind.Note, $"After a message, no other goes for {seconds} seconds."));
        reasons.AddRange(NotifierFaults());
        reasons.AddRange(LinkLimit());
        return Working([.. awake.SelectMany(router.ChannelsOf).Distinct()], reasons);
    }

    private static AlertReason Reason(ReasonKind kind, string message) => new(kind, AlertStage.Delivery, message);

    private static IEnumerable<AlertReason> ZoneLimit(CameraConfig camera, List<PersonPath> reported)
    {
        if (reported.Exists(path => path.Zones.Count == 0))
            yield break;
        var fewest = reported.Min(path => path.Zones.Count);
        var names = reported.Where(path => path.Zones.Count == fewest).SelectMany(path => path.Zones).Distinct()
            .Select(name => camera.Zones[name].FriendlyName ?? name);
        yield return new(
            ReasonKind.Note, AlertStage.Camera, $"They must enter {string.Join(fewest > 1 ? " and " : " or ", names)}.");
    }

    private IEnumerable<AlertReason> WithoutChannels() => config.Mqtt is not { Enabled: true }
        ? [Reason(ReasonKind.Choice, "There is no channel. Add mail, a webhook or ntfy under notifications.channels.")]
        : notifier?.Value is { BrokerError: not "" and var error }
            ? [Reason(ReasonKind.Fault, $"The MQTT broker is not connected: {error}")]
        : NotifierFaults();

    private IEnumerable<AlertReason> Arming(CameraConfig camera, long pausedUntil)
    {
        static AlertReason Off(string message, string? key = null) => new(ReasonKind.Choice, AlertStage.Camera, message, key);
        if (!config.Notifications.Enabled)
            yield return Off("All alerts are disarmed.");
        if (!camera.Notifications.Enabled)
            yield return Off("The camera's notifications are turned off.", "notifications.enabled");
        if (pausedUntil > now.ToUnixTimeSeconds())
        {
            var until = TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeSeconds(pausedUntil), zone)
                .ToString("HH:mm 'on' ddd d MMM", CultureInfo.InvariantCulture);
            yield return Off($"The camera's notifications are paused until {until}.");
        }
    }

    private IEnumerable<AlertReason> NotifierFaults() =>
        notifier?.Error is { } error ? [Reason(ReasonKind.Fault, error)]
        : notifier?.Value is { DatabaseError: not "" and var cause }
            ? [Reason(ReasonKind.Fault, $"The database cannot be used: {cause}")]
        : [];

    private IEnumerable<AlertReason> LinkLimit()
    {
        var url = config.Notifications.BaseUrl ?? notifier?.Value?.LinkUrl;
        var fix = config.Notifications.BaseUrl is null
            ? "Open the pages as an admin at the address that your phone uses, or set notifications.base_url."
            : "Change notifications.base_url.";
        if (notifier is null && url is null)
            yield return Reason(ReasonKind.Note, "Links will lead to the address at which an admin opens the pages.");
        else if (Uri.TryCreate(url, UriKind.Absolute, out var link) && (link.IsLoopback || notifier?.Value?.LinkGuessed == true))
            yield return Reason(ReasonKind.Note, $"Links lead to {url}, which may not open on another device. {fix}");
    }

    private List<string> Working(List<string> channels, List<AlertReason> reasons)
    {
        var failing = (notifier?.Value ?? new()).Channels
            .Where(each => each.Error != "" && channels.Contains(each.Name)).ToList();
        List<string> working = [.. channels.Except(failing.Where(each => !each.ReachesSome).Select(each => each.Name))];
        var kind = working.Count > 0 ? ReasonKind.Warning : ReasonKind.Fault;
        reasons.AddRange(failing.Select(each => Reason(kind, $"{each.Headline()}. {each.Error}")));
        return working;
    }
}
