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
        Event[] visits =
        [
            new(Visit("cat", startUs: NightUs)) { Severity = Severity.Detection },
            Visit("person", startUs: NightUs, zones: "street"),
            Visit("car", startUs: NightUs + Second, zones: "porch"),
        ];
        var book = new Rulebook(Having(rule));

        var notice = book.Judge(book.Rules["rule"], IncidentOf(visits), visits, armedFromUs: 0, []);

        Assert.Equal(labels, notice is null ? null : string.Join(' ', notice.Labels));
    }

    [Fact]
    public void Whoever_was_in_view_at_arming_or_in_the_cooldown_is_not_reported_but_the_next_one_is()
    {
        Event[] visits = [Visit(startUs: NightUs), Visit(startUs: NightUs + (30 * Second))];
        var book = new Rulebook(Having("cooldown: 60"));
        string? Reported(long armedFromUs, params long[] earlierUs) =>
            book.Judge(book.Rules["rule"], IncidentOf(visits), visits, armedFromUs, earlierUs)?.EventId;

        Assert.Equal(visits[0].Id, Reported(NightUs, NightUs - (60 * Second)));
        Assert.Equal(visits[1].Id, Reported(NightUs + 1));
        Assert.Equal(visits[1].Id, Reported(0, NightUs - (40 * Second)));
        Assert.Null(Reported(0, NightUs - (20 * Second)));
    }

    [Fact]
    public void A_car_that_was_parked_before_arming_is_reported_when_it_drives_off()
    {
        var car = Visit("car", startUs: NightUs - (3600 * Second));
        var book = new Rulebook(Having(""));

        Assert.NotNull(book.Judge(book.Rules["rule"], new(IncidentOf(car)) { StartUs = NightUs }, [car], NightUs - Second, []));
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

    [Fact]
    public void An_outage_is_told_once_after_its_delay_and_a_flapping_camera_waits_for_the_cooldown()
    {
        var config = Having("on: [camera_offline], cameras: [door], cooldown: 300");
        var ledger = new FaultLedger();
        List<Notice> told = [];

        for (var second = 0; second < 900; second++)
        {
            // As if Egret were restarted in the middle of the first long outage.
            if (second == 180)
                (ledger = new()).Recall(told);
            var isUp = second is (>= 30 and < 100) or (>= 200 and < 250) or >= 800;
            var notices = ledger.Step(config, isUp ? RecorderStub.Having("door") : RecorderStub.Having(), second * Second);
            told.AddRange(notices.Select(notice => new Notice(notice) { Detail = $"{second} {notice.Kind}" }));
        }

        Assert.Equal(
            ["160 CameraOffline", "210 CameraOnline", "500 CameraOffline", "810 CameraOnline"], told.Select(each => each.Detail));
    }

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

    private static EgretConfig Having(string rule) => Parse($$$$"""
        {{{{Cameras}}}}
        notifications:
          timezone: America/New_York
          channels: {hook: {webhook: {url: 'http://127.0.0.1:1'}}}
          rules:
            rule: { {{{{rule}}}} }
        """);
}
