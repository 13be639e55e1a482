using Egret.Alerting;
using Egret.Contracts;
using static Egret.Notifier.Tests.NotifierHost;

namespace Egret.Notifier.Tests;

public sealed class AlertCheckTests
{
    private const string Whole = "'0,0,1,0,1,1,0,1'";
    private const string NeedsStep = "review: {alerts: {required_zones: [step]}}";

    private static readonly DateTimeOffset Noon = new(2026, 7, 3, 12, 0, 0, TimeSpan.Zero);

    public static TheoryData<string, AlertState, string> Troubles => new()
    {
        { "nothing", AlertState.Yes, "" },
        { "offline", AlertState.Fault, "The camera is offline. It refuses the connection." },
        { "no recorder", AlertState.Fault, "The recorder is not running." },
        { "no detector", AlertState.Fault, "The detector is not running." },
        { "no tracker", AlertState.Fault, "The tracker is not running." },
        { "no notifier", AlertState.Fault, "The notifier is not running." },
        { "no model", AlertState.Fault, "No model is in use. It is not there." },
        { "other model", AlertState.Yes, "It is not there." },
        { "other labels", AlertState.Fault, "has no label person" },
        { "refusing detector", AlertState.Fault, "Every device is benched." },
        { "not decoded", AlertState.Fault, "No decoder has taken the camera." },
        { "stalled", AlertState.Fault, "no frame has been analysed" },
        { "zone off the picture", AlertState.Fault, "Alerts require the zone step" },
        { "one channel", AlertState.Yes, "The channel a is failing. It answered 500." },
        { "both channels", AlertState.Fault, "The channel b is failing." },
        { "database", AlertState.Fault, "The database cannot be used: It is locked." },
        { "loopback", AlertState.Yes, "Links lead to http://127.0.0.1:8971, which may not open" },
    };

    [Theory]
    [InlineData("", "", AlertState.Yes, "")]
    [InlineData("enabled: false", "", AlertState.Off, "The camera is turned off.")]
    [InlineData("detect: {enabled: false}", "", AlertState.Off, "Detection is turned off.")]
    [InlineData("motion: {enabled: false}", "", AlertState.Off, "Motion is turned off")]
    [InlineData("objects: {track: [bird]}", "", AlertState.Off, "does not look for people")]
    [InlineData("review: {alerts: {enabled: false}}", "", AlertState.Off, "alerts are turned off")]
    [InlineData("review: {alerts: {labels: []}}", "", AlertState.Off, "not among the labels")]
    [InlineData("review: {alerts: {enabled: false}}", "rules: {r: {on: [detection]}}", AlertState.Yes, "")]
    [InlineData("", "rules: {r: {on: [detection]}}", AlertState.Off, "No notification rule")]
    [InlineData("", "rules: {r: {labels: [car]}}", AlertState.Off, "No notification rule")]
    [InlineData("", "rules: {r: {hours: [22-6]}}", AlertState.Off, "only at other hours: 22-6 (UTC)")]
    [InlineData("", "rules: {r: {hours: [11-13], cooldown: 300}}", AlertState.Yes, "no other goes for 300 seconds")]
    [InlineData("", "enabled: false", AlertState.Off, "All alerts are disarmed.")]
    [InlineData("notifications: {enabled: true}", "enabled: false", AlertState.Yes, "")]
    [InlineData("notifications: {enabled: false}", "", AlertState.Off, "notifications are turned off")]
    [InlineData(
        $"zones: {{step: {{coordinates: {Whole}, friendly_name: Top step}}}}, {NeedsStep}", "",
        AlertState.Yes, "must enter Top step.")]
    [InlineData($"zones: {{step: {{coordinates: {Whole}}}}}", "rules: {r: {zones: [step]}}", AlertState.Yes, "must enter step.")]
    [InlineData($"zones: {{step: {{coordinates: {Whole}, objects: [car]}}}}, {NeedsStep}", "", AlertState.Off, "takes people")]
    [InlineData(
        $"zones: {{step: {{coordinates: {Whole}, enabled: false}}}}, {NeedsStep}", "", AlertState.Fault, "require the zone step")]
    [InlineData(
        $"zones: {{step: {{coordinates: '0,0,0.5,0.5,1,1'}}}}, {NeedsStep}", "", AlertState.Fault, "require the zone step")]
    [InlineData($"motion: {{mask: {Whole}}}", "", AlertState.Fault, "motion masks cover")]
    [InlineData("objects: {mask: '0,0,1,0,1,0.6,0,0.6'}", "", AlertState.Yes, "")]
    [InlineData(
        "objects: {mask: '0,0,1,0,1,0.6,0,0.6', filters: {person: {mask: '0,0.5,1,0.5,1,1,0,1'}}}", "",
        AlertState.Fault, "object masks")]
    [InlineData("objects: {filters: {person: {threshold: 1}}}", "", AlertState.Fault, "must score 1")]
    [InlineData(
        "detect: {width: 640, height: 360}, objects: {filters: {person: {min_area: 300000}}}", "", AlertState.Fault, "area")]
    public void The_settings_alone_give_an_answer(string camera, string notifications, AlertState state, string reason)
    {
        var config = Having(camera, $"base_url: 'https://nvr.example', {notifications}");

        AssertIs(state, reason, new AlertCheck(config, Noon).For(config.Cameras["door"]));
    }

    [Theory]
    [MemberData(nameof(Troubles))]
    public void What_the_services_report_is_part_of_it(string trouble, AlertState state, string reason)
    {
        var config = Having(
            $"zones: {{step: {{coordinates: '700,0,900,0,900,200'}}}}, {(trouble.StartsWith('z') ? NeedsStep : "")}", "");
        var well = WellServices.Answers();
        var (model, analysis, notifier) = (well.Detector.Value!, well.Decoder.Value!.Cameras, well.Notifier.Value!);
        Action change = trouble switch
        {
            "offline" => () => well = well with { Recorder = new(RecorderStub.Having()) },
            "no recorder" => () => well = well with { Recorder = new(null, reason) },
            "no detector" => () => well = well with { Detector = new(null, reason) },
            "no tracker" => () => well = well with { Tracker = new(null, reason) },
            "no notifier" => () => well = well with { Notifier = new(null, reason) },
            "no model" => () => well = well with { Detector = new(new() { CameraError = "It is not there." }) },
            "other model" => () => model.CameraError = reason,
            "other labels" => () => model.Detectors[0].Labels.Remove("person"),
            "refusing detector" => () => analysis[0].DetectorError = reason,
            "not decoded" => analysis.Clear,
            "stalled" => () => well.Tracker.Value!.Cameras[0].IdleSeconds = 31,
            "one channel" => () => notifier.Channels.Add(Failing("a")),
            "both channels" => () => notifier.Channels.Add([Failing("a"), Failing("b")]),
            "database" => () => notifier.DatabaseError = "It is locked.",
            "loopback" => () => notifier.LinkUrl = "http://127.0.0.1:8971",
            _ => () => { },
        };
        change();

        AssertIs(state, reason, new AlertCheck(config, Noon, well).For(config.Cameras["door"]));
    }

    [Fact]
    public void A_pause_and_the_notifiers_time_zone_count()
    {
        var config = Having("", "rules: {r: {hours: [20-22], channels: [b]}}", zone: "null");
        var services = WellServices.Answers();
        services.Notifier.Value!.Timezone = "Asia/Tokyo";
        AlertAnswer PausedFor(int minutes) =>
            new AlertCheck(config, Noon, services, _ => Noon.AddMinutes(minutes).ToUnixTimeSeconds()).For(config.Cameras["door"]);

        Assert.Equal("A person would be reported to b.", PausedFor(-1).Summary);
        AssertIs(AlertState.Off, "paused until 21:30 on Fri 3 Jul", PausedFor(30));
    }

    [Theory]
    [InlineData("", null, AlertState.Off, "There is no channel.")]
    [InlineData("mqtt: {host: localhost}", "", AlertState.Mqtt, "")]
    [InlineData("mqtt: {host: localhost}", "It refused the login.", AlertState.Fault, "It refused the login.")]
    public void With_no_channel_the_broker_is_all_there_is(string mqtt, string? brokerError, AlertState state, string reason)
    {
        var (config, services) = (Parse(Cameras + mqtt), WellServices.Answers());
        if (brokerError is not null)
            services.Notifier.Value!.BrokerError = brokerError;

        AssertIs(state, reason, new AlertCheck(config, Noon, services).For(config.Cameras["door"]));
    }

    [Fact]
    public void A_viewer_learns_the_answer_but_no_channel_or_path()
    {
        var (config, services) = (Having("", ""), WellServices.Answers());
        services.Detector.Value!.CameraError = "The model /srv/a.onnx cannot be used.";
        services.Notifier.Value!.Channels.Add(Failing("a"));

        var answer = new AlertCheck(config, Noon, services).For(config.Cameras["door"]).ForViewer();

        Assert.Equal(["door: A person would be reported."], AlertAnswer.LinesOf([("door", answer)]));
    }

    private static ChannelStatus Failing(string name) => new() { Name = name, Error = "It answered 500." };

    private static void AssertIs(AlertState state, string reason, AlertAnswer answer)
    {
        var reasons = string.Join(' ', answer.Reasons.Select(each => each.Message));
        Assert.True(
            answer.State == state && (reason is "" ? reasons is "" : reasons.Contains(reason)), $"{answer.State}: {reasons}");
    }

    private static Config.EgretConfig Having(string camera, string notifications, string zone = "UTC") => Parse($$$"""
        cameras: {door: {ffmpeg: {inputs: ['rtsp://127.0.0.1:1/door']}, {{{camera}}} }}
        notifications: {
          channels: {a: {webhook: {url: 'http://127.0.0.1:1'}}, b: {webhook: {url: 'http://127.0.0.1:1'} }},
          timezone: {{{zone}}}, {{{notifications}}} }
        """);
}
