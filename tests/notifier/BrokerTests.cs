using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Platform.Bus;
using SkiaSharp;
using static Egret.Notifier.Tests.NotifierHost;

namespace Egret.Notifier.Tests;

[Slow]
public sealed class BrokerTests : IAsyncLifetime
{
    private readonly NotifierHost notifier = new();
    private Mosquitto broker = null!;
    private MqttListener heard = null!;

    private EgretConfig Current => notifier.Get<LiveConfig>().Current;

    public async ValueTask InitializeAsync()
    {
        broker = await Mosquitto.StartAsync(("me", "right"));
        heard = await broker.ListenAsync();
    }

    [Fact]
    public async Task A_visit_is_told_on_frigates_topics()
    {
        await StartAsync();

        var person = await notifier.TellAsync(NewEvent(zones: "porch"));
        await notifier.TellAsync(new Event(NewEvent(camera: "yard", zones: "porch")) { Stationary = true });
        var incident = await notifier.TellAsync(IncidentOf(person));
        await notifier.Get<IBus>().PublishAsync(Topics.Observations, "door", new() { Motion = { person.Best.Box } }, default);
        await heard.IsAsync("frigate/door/review_status", "ALERT");
        var writer = notifier.Get<EventWriter>();
        await writer.UpdateAsync(person.Id, evt => evt.SetAttribute(AttributeKind.Name, "Ann"), finished: null, default);
        await writer.UpdateAsync(person.Id, evt => evt.Description = "No topic shows this.", finished: null, default);
        await writer.RecordAsync(
            new([new(person) { EndUs = person.StartUs + 1 }], [new(incident) { EndUs = person.StartUs + 1 }]), default);
        await writer.UpdateAsync(person.Id, evt => evt.SetAttribute(AttributeKind.Name, "Too late"), finished: null, default);
        await Eventually.TrueAsync(() => (Told("door/motion"), Told("door/review_status"), Told("porch/person"))
            == ("OFF ON OFF", "NONE ALERT NONE", "0 1 2 1"));

        var events = heard.On("frigate/events").Select(Json).Where(each => $"{each["after"]!["id"]}" == person.Id).ToList();
        Assert.Equal(["new", "update", "end"], events.Select(each => $"{each["type"]}"));
        var last = events[^1]["after"]!;
        Assert.Equal(
            """[160,180,320,324] 23040 ["porch"] ["Ann",null]""",
            string.Join(' ', ((string[])["box", "area", "entered_zones", "sub_label"]).Select(key => last[key]!.ToJsonString())));
        Assert.Equal(
            ["new []", "end [\"Ann\"]"],
            heard.On("frigate/reviews").Select(Json)
                .Select(each => $"{each["type"]} {each["after"]!["data"]!["sub_labels"]!.ToJsonString()}"));
        Assert.Equal(("0 1 0", "0 1 0", "0"), (Told("door/all"), Told("porch/person/active"), Told("door/car")));
        await heard.IsAsync("frigate/door/status/record", "online");
        await heard.FirstAsync("frigate/door/person/snapshot");
        using var snapshot = SKBitmap.Decode((await broker.ListenAsync()).On("frigate/door/person/snapshot").Single().Payload);
        Assert.Equal((200, 200), (snapshot.Width, snapshot.Height));
    }

    [Fact]
    public async Task An_update_that_its_events_end_has_overtaken_does_not_reopen_it()
    {
        await StartAsync();
        var person = await notifier.TellAsync(new Event(NewEvent()) { Revision = 1 });

        await notifier.TellAsync(new Event(person) { EndUs = person.StartUs + 1, Revision = 3 }, person);
        var late =
            new EventChange { Kind = ChangeKind.Update, Before = person, After = new(person) { SubLabel = "Ann", Revision = 2 } };
        await notifier.Get<IBus>().PublishAsync(Topics.Events, "door", late, default);
        await notifier.TellAsync(NewEvent("car"));

        await heard.IsAsync("frigate/door/car", "1");
        Assert.Equal("0 1 0", Told("door/person"));
    }

    [Fact]
    public async Task An_unknown_thing_is_counted_only_once_it_has_a_name()
    {
        await StartAsync();

        var unknown = await notifier.TellAsync(NewEvent("unknown"));
        await notifier.TellAsync(NewEvent("person"));
        await heard.IsAsync("frigate/door/person", "1");
        var car = await notifier.TellAsync(new Event(unknown) { Label = "car" }, unknown);
        await notifier.TellAsync(new Event(car) { EndUs = car.StartUs + 1 }, car);

        await Eventually.TrueAsync(() => (Told("door/all"), Told("door/car")) == ("0 1 2 1", "0 1 0"));
    }

    [Fact]
    public async Task Switches_change_the_config_and_outlast_restarts_of_both_sides()
    {
        await StartAsync();

        await broker.PublishAsync("frigate/door/recordings/set", "off");
        await broker.PublishAsync("frigate/door/motion_threshold/set", "42.0");
        await broker.PublishAsync("frigate/notifications/set", "OFF");
        await heard.IsAsync("frigate/notifications/state", "OFF");
        await notifier.StopAsync();
        await heard.IsAsync("frigate/available", "offline");
        await StartAsync();
        await broker.RestartAsync();
        heard = await broker.ListenAsync();

        await heard.IsAsync("frigate/door/recordings/state", "OFF");
        await heard.IsAsync("frigate/door/motion_threshold/state", "42");
        await heard.IsAsync("frigate/available", "online");
        Assert.Equal(
            (false, 42, true, false),
            (Current.Cameras["door"].Record.Enabled, Current.Cameras["door"].Motion.Threshold,
                Current.Cameras["yard"].Record.Enabled, Current.Notifications.Enabled));
    }

    [Fact]
    public async Task A_retained_command_is_obeyed_once_and_does_not_disarm_again_at_the_next_connection()
    {
        await broker.PublishAsync("frigate/notifications/set", "OFF", retain: true);
        await StartAsync();
        await heard.IsAsync("frigate/notifications/state", "OFF");
        await AwaitEarlierCommandsAsync("1");
        await notifier.Get<Store.Switches.SwitchStore>().ArmAsync(true, default);

        await StartAsync();
        await AwaitEarlierCommandsAsync("2");

        Assert.True(Current.Notifications.Enabled);

        // Commands are obeyed in order.
        async Task AwaitEarlierCommandsAsync(string threshold)
        {
            await broker.PublishAsync("frigate/door/motion_threshold/set", threshold);
            await heard.IsAsync("frigate/door/motion_threshold/state", threshold);
        }
    }

    [Fact]
    public async Task A_command_that_cannot_be_obeyed_is_logged_and_changes_nothing()
    {
        await StartAsync("record: {enabled: false}");
        var before = ConfigJson.Write(Current);
        (string Topic, string Payload, string Cause)[] cases =
        [
            ("attic/detect/set", "OFF", "no camera named 'attic'"),
            ("door/birdseye/set", "ON", "no such command"),
            ("door/ptz", "MOVE_UP", "'MOVE_UP'"),
            ("door/detect/set", "maybe\nFORGED", "'maybe FORGED'"),
            ("door/detect/set", new string('0', 100_000), "too long"),
            ("door/motion_threshold/set", "256", "from 1 to 255"),
            ("door/motion/set", "OFF", "Turn detect off first"),
            ("door/recordings/set", "ON", "only it can turn that on"),
            ("door/notifications/suspend", "-1", "whole number"),
        ];

        foreach (var (topic, payload, cause) in cases)
        {
            await broker.PublishAsync($"frigate/{topic}", payload);
            await notifier.Log.HasAsync(cause);
        }

        Assert.Equal(before, ConfigJson.Write(Current));
    }

    [Fact]
    public async Task An_odd_label_stays_one_level_of_a_topic()
    {
        await StartAsync("objects: {track: ['a/+#', motion]}\nmodel: {labelmap: {1: 'a/+#', 2: motion}}");

        await notifier.TellAsync(NewEvent("motion", "yard"));
        await notifier.TellAsync(NewEvent("a/+#", "yard"));

        await heard.IsAsync("frigate/yard/a%2F%2B%23", "1");
        await heard.FirstAsync("frigate/yard/a%2F%2B%23/snapshot");
        Assert.Equal(("OFF", "0 1 2"), (Told("yard/motion"), Told("yard/all")));
        Assert.All(
            Discovered(heard),
            each => Assert.Matches(@"\Ahomeassistant/\w+/[\w-]+/[\w-]+/config\z", each.Topic),
            throwIfEmpty: true);
    }

    [Fact]
    public async Task Discovery_names_topics_that_are_published_and_withdraws_what_is_gone()
    {
        await StartAsync();
        await heard.FirstAsync("homeassistant/binary_sensor/egret_frigate/porch_2eperson_2eoccupancy/config");
        await heard.IsAsync("frigate/yard/status/detect", "online");
        var entities = Discovered(await broker.ListenAsync()).Select(Json).ToList();

        Assert.Equal(entities.Count, entities.DistinctBy(entity => $"{entity["unique_id"]}").Count());
        Assert.Equal(
            ["Door", "Egret", "Porch", "Street", "Yard"],
            entities.Select(each => $"{each["device"]!["name"]}").Distinct().Order());
        Assert.Empty(entities.Select(each => (string?)each["state_topic"]).OfType<string>()
            .Except(heard.All.Select(each => each.Topic)));
        var told = heard.On("frigate/door/person").Count;
        await broker.PublishAsync("homeassistant/status", "online");
        await Eventually.TrueAsync(() => heard.On("frigate/door/person").Count > told);

        await notifier.StartAsync($"{Cameras}mqtt: {{{Login}, discovery: {{enabled: false}}}}");
        await Eventually.TrueAsync(async () => Discovered(await broker.ListenAsync()).Count == 0);
    }

    [Fact]
    public async Task Watsors_commands_turn_the_camera_off_slow_it_down_and_ask_for_details()
    {
        const string Root = "watsor/cameras/door/";
        await StartAsync("watsor: {mqtt_topics: true}");
        await heard.IsAsync(Root + "detection/car/state", "OFF");

        await broker.PublishAsync(Root + "command", "Details = ON");
        await broker.PublishAsync(Root + "command", "FPS=2");
        await Eventually.TrueAsync(() => Current.Cameras["door"].Detect.Fps == 2);
        var seen = new SceneObject { Label = "person", Score = 0.737f, Box = NewEvent().Best.Box, Zones = { "porch" } };
        notifier.Tracker.Door = new() { TimeUs = 1, Objects = { seen } };
        var details = Json(await heard.FirstAsync(Root + "detection/person/details"));
        await Eventually.TrueAsync(() => Current.Cameras["door"].Detect.Fps == 5);
        await broker.PublishAsync(Root + "command", "dance");
        await broker.PublishAsync(Root + "command", "off");
        await heard.IsAsync(Root + "state", "OFF");
        await notifier.StopAsync();

        Assert.Equal("""[{"c":73.7,"b":[160,180,320,324],"z":[2]}]""", details["d"]!.ToJsonString());
        Assert.Matches(@"\A\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}\z", $"{details["t"]}");
        Assert.Single(notifier.Log.With("'dance'"));
        await heard.IsAsync(Root + "available", "offline");
        Assert.Equal(
            ["available", "sensor", "state"],
            (await broker.ListenAsync(Root + "#")).All.Where(each => each.Retained)
                .Select(each => each.Topic[Root.Length..]).Order());
    }

    public async ValueTask DisposeAsync()
    {
        await notifier.DisposeAsync();
        broker.Dispose();
    }

    private string Login => $"host: 127.0.0.1, port: {broker.Port}, user: me, password: right";

    private static JsonNode Json(ReceivedMqttMessage message) => JsonNode.Parse(message.Text)!;

    private static List<ReceivedMqttMessage> Discovered(MqttListener listener) =>
        [.. listener.All.Where(each => each.Topic.EndsWith("/config", StringComparison.Ordinal))];

    /// <summary>A topic's values, without the repeats.</summary>
    private string Told(string topic)
    {
        var texts = heard.On($"frigate/{topic}").Select(each => each.Text).ToList();
        return string.Join(' ', texts.Where((text, index) => index == 0 || texts[index - 1] != text));
    }

    private async Task StartAsync(string more = "")
    {
        var before = heard.On("frigate/yard/all").Count;
        await notifier.StartAsync($"{Cameras}mqtt: {{{Login}}}\n{more}");
        await Eventually.TrueAsync(() => heard.On("frigate/yard/all").Count > before);
    }
}
