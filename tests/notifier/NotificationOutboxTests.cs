using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Sending;
using Egret.Store;
using Egret.Store.Switches;
using static Egret.Notifier.Tests.NotifierHost;

namespace Egret.Notifier.Tests;

public sealed class NotificationOutboxTests : IAsyncDisposable
{
    private readonly NotifierHost notifier = new();
    private readonly WebhookServer hook = new();

    [Fact]
    public async Task An_incident_sends_one_message_for_each_rule_that_it_comes_to_meet_and_none_again_after_a_restart()
    {
        const string Rules = "rules: {anyone: {labels: [person]}, door: {zones: [porch]}}";
        await hook.StartAsync();
        await notifier.StartAsync(Config(Rules));
        var person = await notifier.TellAsync(NewEvent());

        var first = await notifier.TellAsync(IncidentOf(person));
        await hook.TakenAsync(1);
        await notifier.TellAsync(IncidentOf(person, await notifier.TellAsync(NewEvent())), first);
        await notifier.TellAsync(new Event(person) { Zones = { "porch" } }, person);
        await hook.TakenAsync(2);
        await notifier.StartAsync(Config(Rules));
        var next = await notifier.AlertAsync();

        Assert.Equal([first.Id, first.Id, next.Id], await IncidentsAsync(3));
        Assert.Equal(["anyone", "door", "anyone"], hook.Posts.Select(post => $"{post.Json["rule"]}"));
    }

    [Theory]
    [InlineData("rules: {r: {channels: [old]}}", "rules: {r: {channels: [old, hook]}}")]
    [InlineData("rules: {r: {labels: [car]}}", "rules: {r: {labels: [car, person], channels: [hook]}}")]
    [InlineData("rules: {r: {labels: [car]}}", "rules: {r: {labels: [car]}, s: {channels: [hook]}}")]
    [InlineData("enabled: false, rules: {r: {channels: [hook]}}", "rules: {r: {channels: [hook]}}")]
    public async Task A_channel_or_a_rule_that_is_added_during_an_incident_gets_only_new_alerts(string before, string after)
    {
        const string Old = "old: {webhook: {url: 'http://127.0.0.1:1'}}, ";
        await hook.StartAsync();
        await notifier.StartAsync(Config(before, Old));
        await notifier.AlertAsync();

        await notifier.StartAsync(Config(after, Old));
        var next = await notifier.AlertAsync();

        Assert.Equal([next.Id], await IncidentsAsync(1));
    }

    [Fact]
    public async Task After_too_many_requests_the_newest_alert_goes_first()
    {
        hook.Answer = _ => 429;
        await hook.StartAsync();
        await notifier.StartAsync(Config());
        string[] raised = [(await notifier.AlertAsync()).Id, (await notifier.AlertAsync()).Id, (await notifier.AlertAsync()).Id];
        await Eventually.TrueAsync(() => hook.Posts.Any(post => $"{post.Json["incident_id"]}" == raised[2]));

        hook.Answer = _ => 200;

        Assert.Equal(raised.Reverse(), await IncidentsAsync(3));
    }

    [Fact]
    public async Task No_message_waits_behind_stale_alerts_and_a_phone_gets_most_of_those_as_one()
    {
        await hook.StartAsync();
        await notifier.StartAsync(Cameras);
        var (outbox, nowUs) = (notifier.Get<NotificationOutbox>(), TimeProvider.System.NowUs());
        IEnumerable<Notice> Alerts(string channel, int first, int count) => Enumerable.Range(first, count).Select(number =>
            Rules.Notices.Address(
                new() { Subject = $"{number}", Kind = NoticeKind.Alert, Camera = $"{number}", TimeUs = number }, "", channel));
        await outbox.AddAsync(
            [.. Alerts("hook", 1, 2), .. Alerts("phone", 1, 40)], nowUs - (600 * Microseconds.PerSecond), default);
        await outbox.AddAsync([.. Alerts("hook", 41, 1), .. Alerts("phone", 41, 1)], nowUs, default);

        await notifier.StartAsync(Config(channels: $"phone: {{ntfy: {{url: '{hook.Url}/topic'}}}}, "));

        var posts = (await hook.TakenAsync(15)).ToLookup(post => post.Path);
        Assert.Equal(["41", "1", "2"], posts["/"].Select(post => $"{post.Json["camera"]}"));
        Assert.Equal(
            ["Something on 41", "30 earlier alerts", .. Enumerable.Range(0, 10).Select(back => $"Something on {40 - back}")],
            posts["/topic"].Select(post => post.Query["title"]));
        await Eventually.TrueAsync(async () => await outbox.CountWaitingAsync("phone", default) == 0);
    }

    [Fact]
    public async Task An_incident_that_was_stored_but_never_heard_of_is_sent_after_a_restart_and_older_ones_are_not()
    {
        await hook.StartAsync();
        await notifier.StartAsync(Cameras);
        await notifier.AlertAsync();
        await notifier.StartAsync(Config());
        await notifier.StopAsync();

        var evt = await notifier.TellAsync(NewEvent());
        var missed = await notifier.TellAsync(new Incident(IncidentOf(evt)) { EndUs = evt.StartUs });
        await notifier.StartAsync(Config());

        Assert.Equal([missed.Id], await IncidentsAsync(1));
    }

    [Fact]
    public async Task Messages_wait_out_an_outage_and_a_restart_in_order_and_keep_their_ids()
    {
        hook.Answer = _ => 503;
        await hook.StartAsync();
        await notifier.StartAsync(Config());
        string[] raised = [(await notifier.AlertAsync()).Id, (await notifier.AlertAsync()).Id, (await notifier.AlertAsync()).Id];
        await Eventually.TrueAsync(() => hook.Posts.Count >= 2);
        Assert.Single(notifier.Log.With("answered 503"));

        await notifier.StopAsync();
        hook.Answer = _ => 200;
        await notifier.StartAsync(Config());

        Assert.Equal(raised, await IncidentsAsync(3));
        Assert.Equal(3, hook.Posts.DistinctBy(post => post.Headers["webhook-id"]).Count());
    }

    [Fact]
    public async Task Neither_a_hung_channel_nor_a_refused_message_holds_up_others()
    {
        hook.Answer = post => post.Path == "/hung" ? null : $"{post.Json["camera"]}" == "yard" ? 400 : 200;
        await hook.StartAsync();
        await notifier.StartAsync(Config(channels: $"a: {{webhook: {{url: '{hook.Url}/hung'}}}}, "));

        await notifier.AlertAsync(camera: "yard");
        await Eventually.TrueAsync(() => hook.Posts.Count >= 2);
        var later = await notifier.AlertAsync();

        Assert.Equal([later.Id], await IncidentsAsync(1));
        Assert.Single(hook.Posts, post => post.Path == "/hung");
    }

    [Fact]
    public async Task Nothing_is_sent_while_disarmed_suspended_or_cooling_down()
    {
        await hook.StartAsync();
        await notifier.StartAsync(Config("cooldown: 3600"));
        var switches = notifier.Get<SwitchStore>();

        await switches.ArmAsync(false, default);
        await notifier.AlertAsync();
        await switches.ArmAsync(true, default);
        await switches.SetAsync("door", Switch.SuspendedUntil, DateTimeOffset.UtcNow.AddHours(1).ToUnixTimeSeconds(), default);
        await notifier.AlertAsync();
        await switches.SetAsync("door", Switch.SuspendedUntil, 0, default);
        var sent = await notifier.AlertAsync();
        await hook.TakenAsync(1);
        await notifier.AlertAsync();
        await notifier.StartAsync(Config("cooldown: 3600"));
        var elsewhere = await notifier.AlertAsync(camera: "yard");

        Assert.Equal([sent.Id, elsewhere.Id], await IncidentsAsync(2));
    }

    [Fact]
    public async Task Faults_are_told_while_disarmed_and_though_the_outbox_cannot_be_written()
    {
        await hook.StartAsync();
        await notifier.StartAsync(Config("enabled: false, offline_after: 0"));
        await notifier.Get<Database>().ExecuteAsync("DROP TABLE outbox", null, default);

        notifier.Recorder.Status = new(RecorderStub.Having("yard")) { StorageFaults = { "yard is not being recorded." } };

        var told = (await hook.TakenAsync(2)).Take(2).Select(post => post.Json).ToList();
        Assert.Equal(["camera_offline door", "disk_failed "], told.Select(each => $"{each["type"]} {each["camera"]}"));
        Assert.EndsWith("It refuses the connection.", $"{told[0]["text"]}");
    }

    [Fact]
    public async Task The_outbox_gives_up_its_oldest_past_its_limits()
    {
        await notifier.StartAsync(Cameras);
        var outbox = notifier.Get<NotificationOutbox>();
        var notices = Enumerable.Range(0, NotificationOutbox.MostWaiting + 2)
            .Select(number => new Notice { Id = $"{number}", Subject = $"{number}", Channel = "gone", TimeUs = number });

        await outbox.AddAsync([.. notices], nowUs: 0, default);
        Assert.Equal("2", (await outbox.NextAsync("gone", 0, default))!.Notice.Id);
        await outbox.TidyAsync(NotificationOutbox.KeptUs + 1, default);

        Assert.Equal(0, await outbox.CountWaitingAsync("gone", default));
        Assert.Equal(2, notifier.Log.With("will not be sent").Count);
    }

    [Fact]
    public async Task A_switch_holds_from_the_start_without_the_database_and_until_the_file_says_otherwise()
    {
        await notifier.StartAsync(Cameras);
        var threshold = Switch.Public.Single(each => each.Name == "motion_threshold");
        await notifier.Get<SwitchStore>().SetAsync("door", Switch.Enabled, 0, default);
        await notifier.Get<SwitchStore>().SetAsync("door", threshold, 99, default);
        var config = notifier.Get<LiveConfig>();

        config.Apply(Parse($"{Cameras}motion: {{threshold: 50}}"));
        Assert.Equal(50, config.Current.Cameras["door"].Motion.Threshold);
        await notifier.Get<SwitchStore>().RefreshAsync(default);
        await notifier.Get<SwitchStore>().RefreshAsync(default);
        await notifier.Get<Database>().ExecuteAsync("DROP TABLE switches", null, default);
        await notifier.StartAsync(Cameras);

        var door = notifier.Get<LiveConfig>().Current.Cameras["door"];
        Assert.Equal((false, 30), (door.Enabled, door.Motion.Threshold));
    }

    public async ValueTask DisposeAsync()
    {
        await notifier.DisposeAsync();
        await hook.DisposeAsync();
    }

    private string Config(string keys = "offline_after: 600", string channels = "") =>
        $"{Cameras}notifications: {{{keys}, channels: {{{channels}hook: {{webhook: {{url: '{hook.Url}'}}}}}}}}";

    private async Task<IEnumerable<string>> IncidentsAsync(int count) =>
        (await hook.TakenAsync(count)).Select(post => $"{post.Json["incident_id"]}");
}
