using Egret.Alerting;
using Egret.Config;
using Egret.Contracts;
using Egret.Vision;
using Severity = Egret.Contracts.Severity;

namespace Egret.Notifier.Rules;

/// <summary>Decides what a channel has yet to be told of an incident. It reads no clock and does no I/O.</summary>
/// <param name="armedFromUs">Whoever arms the alerts on the way out is not reported.</param>
/// <param name="earlier">The messages about this camera, at least since a cooldown before the incident.</param>
internal sealed class IncidentNotificationPolicy(
    NotificationRouter router, Incident incident, IReadOnlyList<Event> events, long armedFromUs, IReadOnlyList<Notice> earlier)
{
    // Someone who comes this long after the last of their kind is a new visitor.
    private const long QuietUs = 2 * 60 * Microseconds.PerSecond;

    // A street is never quiet. This rate stays within what ntfy.sh takes in a day.
    private const long BusyUs = 10 * 60 * Microseconds.PerSecond;

    /// <param name="sinceUs">For a rule, since when it has sent to this channel as it does now; null if it does not.</param>
    public Notice? NewsFor(string channel, Func<string, long?> sinceUs)
    {
        var sent = earlier.Where(notice => notice.Channel == channel).ToList();
        var own = sent.FindAll(notice => notice.Incident() == incident.Id);

        // A message that was stored without its matches stands for the whole incident.
        if (own.Exists(notice => notice.Matches.Count == 0))
            return null;
        var told = own.SelectMany(notice => notice.Matches).ToList();
        List<Sighting> all =
        [
            .. from rule in router.Rules
               let since = sinceUs(rule.Key)
               where since is not null
               from sighting in SightingsOf(rule.Key, rule.Value, since.Value, sent)
               select sighting,
        ];
        var news = all.FindAll(sighting => IsNews(sighting, all, told));
        if (news.Count == 0)
            return null;
        var first = news.OrderByDescending(each => each.Event.Severity).ThenBy(each => each.Match.TimeUs).First();

        // Someone who was there at the last message has only now reached the zone.
        var isLater = own.Exists(notice => notice.TimeUs >= first.Match.TimeUs);
        return new Notice
        {
            Subject = own.Count == 0 ? incident.Id : $"{incident.Id}/{own.Count + 1}",
            IncidentId = incident.Id,
            Kind = first.Match.Alert ? NoticeKind.Alert : NoticeKind.Detection,
            Camera = incident.Camera,
            TimeUs = isLater ? Math.Max(first.Match.TimeUs, first.Event.Latest?.TimeUs ?? 0) : first.Match.TimeUs,
            Labels = { news.Prepend(first).Select(each => each.Event.Label).Distinct() },
            Zones = { news.SelectMany(each => each.Event.Zones).Distinct() },
            EventId = first.Event.Id,
            Detail = first.Event.SubLabel,
            Matches =
            {
                news.Select(each => each.Match).GroupBy(match => (match.Rule, match.Label, match.Zone, match.Alert))
                    .Select(alike => alike.MaxBy(match => match.TimeUs)!),
            },
        }.Address(first.Match.Rule, channel);
    }

    private static bool Covers(RuleMatch told, RuleMatch match) =>
        (told.Rule, told.Label, told.Zone) == (match.Rule, match.Label, match.Zone) && (told.Alert || !match.Alert);

    // A parked car's event is far older than the incident in which it drives off.
    private long ArrivalOf(Event evt) => Math.Max(evt.StartUs, incident.StartUs);

    // Someone who alerted earlier, and now merely walks off, is part of a detection.
    private Severity SeverityOf(Event evt) => (Severity)Math.Min((int)evt.Severity, (int)incident.Severity);

    private bool IsNews(Sighting sighting, List<Sighting> all, List<RuleMatch> told)
    {
        // A car that turns out to be a truck has not come twice.
        bool WasRenamed(RuleMatch each) => each.TimeUs == sighting.Match.TimeUs && !all.Exists(other => Covers(each, other.Match))
            && LabelFamilies.AreAlike(each.Label, sighting.Match.Label)
            && Covers(new(each) { Label = sighting.Match.Label }, sighting.Match);
        if (told.Exists(WasRenamed))
            return false;
        if (told.Where(each => Covers(each, sighting.Match)).Max(each => (long?)each.TimeUs) is not { } toldUs)
            return true;
        var arrivalUs = ArrivalOf(sighting.Event);
        bool CameJustBefore(Sighting other) =>
            Covers(other.Match, sighting.Match) && arrivalUs - ArrivalOf(other.Event) is > 0 and < QuietUs;
        return arrivalUs - toldUs >= BusyUs || (arrivalUs - toldUs >= QuietUs && !all.Exists(CameJustBefore));
    }

    /// <summary>One and the same object must meet all of the rule.</summary>
    private IEnumerable<Sighting> SightingsOf(string name, NotificationRule rule, long sinceUs, List<Notice> sent)
    {
        var cooldownUs = router.CooldownUs(rule, incident.Camera);
        var sentUs = sent.Where(notice => notice.Rule == name || notice.Matches.Any(match => match.Rule == name))
            .Select(notice => notice.TimeUs).ToList();
        bool Applies(long timeUs) =>
            timeUs >= sinceUs && router.IsInHours(rule, timeUs)
                && sentUs.TrueForAll(each => Math.Abs(timeUs - each) >= cooldownUs);
        foreach (var evt in events.Where(evt => ArrivalOf(evt) >= armedFromUs
            && NotificationRouter.Matches(rule, incident.Camera, evt.Label, SeverityOf(evt), evt.Zones)))
        {
            // Whoever is still moving about when the hours begin, or a cooldown ends, is reported then.
            var timeUs = Applies(ArrivalOf(evt)) ? ArrivalOf(evt)
                : evt is { Stationary: false, Latest.TimeUs: var latestUs } && Applies(latestUs) ? latestUs
                : (long?)null;
            foreach (var zone in timeUs is null ? [] : rule.Zones.Intersect(evt.Zones).DefaultIfEmpty(""))
            {
                yield return new(evt, new()
                {
                    Rule = name,
                    Label = evt.Label,
                    Zone = zone,
                    Alert = SeverityOf(evt) == Severity.Alert,
                    TimeUs = timeUs!.Value,
                });
            }
        }
    }

    private sealed record Sighting(Event Event, RuleMatch Match);
}
