using Egret.Alerting;
using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Rules;
using static Egret.Notifier.Tests.NotifierHost;
using Severity = Egret.Contracts.Severity;

namespace Egret.Notifier.Tests;

public sealed class RuleTests
{
    private const long Second = Microseconds.PerSecond;

    // 23:30 on Friday in New York.
    private static readonly long NightUs = Microseconds.FromUtc(new(2026, 7, 4, 3, 30, 0, TimeSpan.Zero));

    [Theory]
    [InlineData("", "person car")]
    [InlineData("cameras: [yard]", null)]
    [InlineData("labels: [Car]", "car")]
    [InlineData("zones: [porch]", "car")]
    [InlineData("labels: [person], zones: [porch]", null)]
    [InlineData("on: [detection]", "cat")]
    [InlineData("on: [alert, detection]", "person cat car")]
    [InlineData("hours: [22:00-06:00]", "person car")]
    [InlineData("hours: [00:00-06:00, sat]", null)]
    [InlineData("hours: [Mon-Fri 23-1]", "person car")]
    public void One_object_must_meet_all_of_a_rule(string rule, string? labels)
    {
        Event[] events =
        [
            new(NewEvent("cat", startUs: NightUs)) { Severity = Severity.Detection },
            NewEvent("person", startUs: NightUs, zones: "street"),
            NewEvent("car", startUs: NightUs + Second, zones: "porch"),
        ];

        var notice = Decide(Having(rule), IncidentOf(events), events);

        Assert.Equal(labels, notice is null ? null : string.Join(' ', notice.Labels));
    }

    [Fact]
    public void Whoever_was_in_view_at_arming_or_in_the_cooldown_is_not_reported_but_the_next_one_is()
    {
        Event[] events = [NewEvent(startUs: NightUs), NewEvent(startUs: NightUs + (30 * Second))];
        string? Reported(long armedFromUs, params long[] earlierUs) =>
            Decide(Having("cooldown: 60"), IncidentOf(events), events, armedFromUs, [.. earlierUs.Select(SentAt)])?.EventId;

        Assert.Equal(events[0].Id, Reported(NightUs, NightUs - (60 * Second)));
        Assert.Equal(events[1].Id, Reported(NightUs + 1));
        Assert.Equal(events[1].Id, Reported(0, NightUs - (40 * Second)));
        Assert.Null(Reported(0, NightUs - (20 * Second)));
    }

    [Fact]
    public void A_car_that_was_parked_before_arming_is_reported_when_it_drives_off()
    {
        var car = NewEvent("car", startUs: NightUs - (3600 * Second));

        Assert.NotNull(Decide(Having(""), new(IncidentOf(car)) { StartUs = NightUs }, [car], NightUs - Second));
    }

    [Theory]
    [InlineData("", null)]
    [InlineData("on: [detection]", NoticeKind.Detection)]
    public void Someone_who_alerted_before_and_walks_off_is_only_a_detection(string rule, NoticeKind? kind)
    {
        var person = NewEvent(startUs: NightUs - (300 * Second));
        Incident leaving = new(IncidentOf(person)) { StartUs = NightUs, Severity = Severity.Detection };

        Assert.Equal(kind, Decide(Having(rule), leaving, [person])?.Kind);
    }

    [Theory]
    [InlineData(59, false)]
    [InlineData(60, true)]
    public void Whoever_came_in_a_cooldown_and_still_moves_about_after_it_is_reported(int seconds, bool reported)
    {
        var person = new Event(NewEvent(startUs: NightUs + Second)) { Latest = new() { TimeUs = NightUs + (seconds * Second) } };

        Assert.Equal(reported, Decide(Having("cooldown: 60"), IncidentOf(person), [person], 0, [SentAt(NightUs)]) is not null);
    }

    /// <param name="steps">Each is the second, who it is, and then the label and any zone.</param>
    [Theory]
    [InlineData("", "0 a person; 20 a person porch; 30 b person", "0 rule person")]
    [InlineData("}, door: {zones: [porch]", "0 a person; 20 a person porch; 30 b person porch", "0 rule person; 20 door person")]
    [InlineData("}, door: {zones: [porch]", "0 a person porch; 20 b person", "0 rule person")]
    [InlineData("zones: [street, porch]", "0 a person street; 9 a person porch", "0 rule person; 9 rule person")]
    [InlineData("", "0 a car; 30 b car; 40 c person", "0 rule car; 40 rule person")]
    [InlineData("", "0 a car; 2 a truck; 3 b bus", "0 rule car; 3 rule bus")]
    [InlineData("cooldown: 60", "0 a car; 40 b person; 70 c person", "0 rule car; 70 rule person")]
    [InlineData("", "0 a person; 100 b car; 125 c person; 130 d person", "0 rule person; 100 rule car; 125 rule person")]
    [InlineData("", "0 a person; 200 a person; 400 a person", "0 rule person")]
    [InlineData("", "0 a car; 110 b car; 220 c car; 330 d car; 440 e car; 550 f car; 600 g car", "0 rule car; 600 rule car")]
    [InlineData("on: [alert, detection]", "0 a person street; 9 a person porch", "0 rule person; 9 rule person")]
    public void An_incident_sends_again_for_a_closer_match_or_a_new_visitor(string rule, string steps, string messages)
    {
        Dictionary<string, Event> events = [];
        List<Notice> sent = [];
        foreach (var step in steps.Split("; ").Select(step => step.Split(' ')))
        {
            var nowUs = NightUs + (int.Parse(step[0], null) * Second);
            events.TryAdd(step[1], NewEvent(step[2], startUs: nowUs));
            var evt = events[step[1]];
            evt.Label = step[2];
            evt.Zones.Add(step[3..]);
            evt.Latest = new() { TimeUs = nowUs };
            evt.Severity = rule.Contains("detection") && !evt.Zones.Contains("porch") ? Severity.Detection : Severity.Alert;

            // Judging twice adds nothing.
            for (var round = 0; round < 2; round++)
            {
                if (Decide(Having(rule), IncidentOf([.. events.Values]), [.. events.Values], 0, sent) is { } news)
                    sent.Add(news);
            }
        }

        Assert.Equal(
            messages, string.Join("; ", sent.Select(each => $"{(each.TimeUs - NightUs) / Second} {each.Rule} {each.Labels[0]}")));
        Assert.Equal(sent.Count, sent.DistinctBy(each => each.Subject).Count());
    }

    [Fact]
    public void An_incident_whose_message_was_stored_without_its_matches_sends_no_other()
    {
        Event[] events = [NewEvent(startUs: NightUs), NewEvent("car", startUs: NightUs)];
        var stored = new Notice(SentAt(NightUs)) { Subject = IncidentOf(events).Id, EventId = events[0].Id };

        Assert.Null(Decide(Having(""), IncidentOf(events), events, 0, [stored]));
    }

    [Theory]
    [InlineData("fri 22:00-06:00", "2026-07-04 05:59", true)]
    [InlineData("fri 22:00-06:00", "2026-07-03 05:59", false)]
    [InlineData("Saturday - Monday", "2026-07-05 00:00", true)]
    [InlineData("sat-mon", "2026-07-07 00:00", false)]
    [InlineData("9.30 – 24:00", "2026-07-07 23:59", true)]
    [InlineData("09:00-17:00", "2026-07-07 17:00", false)]
    [InlineData("9am-5pm", "2026-07-07 12:00", null)]
    [InlineData("22:00-25:00", "2026-07-07 12:00", null)]
    [InlineData("night", "2026-07-07 12:00", null)]
    public void Hours_read_as_people_write_them(string hours, string time, bool? inside) =>
        Assert.Equal(inside, WeeklyHours.Parse(hours)?.Contains(DateTime.Parse(time, null)));

    [Theory]
    [InlineData("rules: {a: {channels: [hoko]}}", "no such channel. Did you mean 'hook'?")]
    [InlineData("rules: {a: {cameras: [attic]}}", "no such camera")]
    [InlineData("rules: {a: {zones: [lawn]}}", "no such zone")]
    [InlineData("rules: {a: {hours: [night]}}", "Expected hours such as")]
    [InlineData("timezone: Mars/Olympus", "Expected a time zone")]
    [InlineData("base_url: cameras.local", "Expected a URL")]
    [InlineData("channels: {a: {}}", "A channel has one of")]
    [InlineData("channels: {a: {mail: {host: localhost}}}", "goes to nobody")]
    [InlineData("channels: {a: {mail: {host: localhost, to: \"a@b.c\\r\\nBcc: x@y.z\"}}}", "Expected one address")]
    [InlineData("channels: {a: {mail: {host: localhost, to: 'a@b.c, x@y.z'}}}", "Expected one address")]
    [InlineData("channels: {a: {ntfy: {url: 'https://localhost'}}}", "ends in the topic")]
    [InlineData("channels: {a: {webhook: {url: 'ftp://hunter2'}}}", "starts with http")]
    [InlineData("channels: {a: {webhook: {url: 'http://localhost', headers: {a: \"hunter2\\nb: c\"}}}}", "one line")]
    public void A_fault_in_the_config_is_named_with_its_line(string keys, string cause)
    {
        var channels = keys.StartsWith("channels", StringComparison.Ordinal)
            ? ""
            : ", channels: {hook: {webhook: {url: 'http://localhost'}}}";

        var error = Assert.Single(
            ConfigFile.Parse($"\nnotifications: {{{keys}{channels}}}\n{Cameras}", "config.yml").Errors).ToString();

        Assert.StartsWith("config.yml:2: notifications.", error);
        Assert.Contains(cause, error);
        Assert.DoesNotContain("hunter2", error);
    }

    private static Notice SentAt(long timeUs) => new() { Channel = "hook", Rule = "rule", TimeUs = timeUs };

    private static Notice? Decide(
        EgretConfig config, Incident incident, Event[] events, long armedFromUs = 0, List<Notice>? earlier = null)
    {
        var router = new NotificationRouter(config, TimeZoneInfo.FindSystemTimeZoneById("America/New_York"));
        return new IncidentNotificationPolicy(router, incident, events, armedFromUs, earlier ?? []).NewsFor("hook", _ => 0);
    }

    private static EgretConfig Having(string rule) => Parse($$$$"""
        {{{{Cameras}}}}
        notifications:
          channels: {hook: {webhook: {url: 'http://127.0.0.1:1'}}}
          rules: {rule: { {{{{rule}}}} } }
        """);
}
