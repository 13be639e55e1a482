using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

/// <summary>Settings that would keep an alert from going out, and what is said of them.</summary>
public sealed class SilenceTests
{
    private const string Channel = "channels: {hook: {webhook: {url: 'http://127.0.0.1:1'}}}";
    private const string Triangle = "coordinates: '0,0,1,0,1,1'";

    [Theory]
    [InlineData("false", "true", true, true, false)]
    [InlineData("false", "false", false, false, true)]
    [InlineData("true", "false", true, false, true)]
    public void A_cameras_own_enabled_beats_the_global_one(string global, string own, bool armed, bool door, bool other)
    {
        var config = Parse($$$"""
            notifications: {enabled: {{{global}}}, {{{Channel}}} }
            hub: {listen: 5555}
            cameras:
              door: {ffmpeg: {inputs: ['{{{Url}}}']}, notifications: {enabled: {{{own}}} }}
              yard: {ffmpeg: {inputs: ['{{{Url}}}']}, notifications: {cooldown: 5}}
            """).Good();

        var cameras = config.Cameras.Values.Append(config.CameraDefaults);
        Assert.Equal(
            [armed, door, other, other],
            [config.Notifications.Enabled, .. cameras.Select(each => each.Notifications.Enabled)]);
    }

    [Theory]
    [InlineData("cameras: [Front porch]", "door")]
    [InlineData("cameras: FRONT_PORCH", "door")]
    [InlineData("cameras: [Door]", "door")]
    [InlineData("zones: [Top step]", "step")]
    [InlineData("labels: [people]", "people person")]
    [InlineData("labels: [Cars, buses]", "Cars car buses bus")]
    public void A_rule_takes_everyday_names(string keys, string names) => Assert.All(["", "hub: {listen: 5555}"], hub =>
    {
        var result = WithRule(keys, hub);

        var rule = result.Good().Notifications.Rules["a"];
        Assert.Equal(names, string.Join(' ', [.. rule.Cameras, .. rule.Zones, .. rule.Labels]));
        Assert.Empty(result.Warnings);
    });

    [Theory]
    [InlineData("cameras: [Back porch]", "hub: {listen: 5555}")]
    [InlineData("cameras: [barn]", "hub: {listen: 5555, cameras: false}")]
    public void A_camera_that_no_node_could_bring_is_an_error(string keys, string hub) =>
        Assert.Contains("There is no such camera", WithRule(keys, hub).OnlyError());

    [Theory]
    [InlineData("cameras: [dor]", "Did you mean 'door'?")]
    [InlineData("labels: [persn]", "Did you mean 'person'?")]
    [InlineData("labels: [dogs]", "not in review.alerts.labels")]
    [InlineData("zones: [lawn]", "missing or turned off")]
    [InlineData("on: []", "sends nothing")]
    [InlineData("cameras: [barn], labels: [dog], on: [detection]", null)]
    public void A_rule_that_can_never_send_gets_a_warning_though_there_is_a_hub(string keys, string? warning) =>
        AssertWarns(WithRule(keys, "hub: {listen: 5555}"), warning);

    [Theory]
    [InlineData($"a: {{{Triangle}, enabled: false}}, b: {{{Triangle}}}", "[a]", 1)]
    [InlineData($"a: {{{Triangle}, enabled: false}}, b: {{{Triangle}}}", "[a, b]", 0)]
    [InlineData("a: {coordinates: '0.1,0.1,0.3,0.3,0.7,0.7'}", "[a]", 2)]
    [InlineData("a: {coordinates: '0.5,0.5,0.5,0.5,0.5,0.5'}", "[]", 1)]
    [InlineData("a: {coordinates: '700,0,900,0,900,200'}", "[a]", 2)]
    [InlineData("a: {coordinates: '0,0,1,1,1,0,0,1'}", "[a]", 0)]
    [InlineData("a: {coordinates: '0.1,0.1,0.3,0.3,0.7,0.7', trigger: overlap}", "[a]", 0)]
    public void A_zone_that_nothing_can_enter_and_what_requires_it_get_warnings(string zones, string required, int count)
    {
        var result = WithCamera(
            $"detect: {{width: 640, height: 360}}, zones: {{{zones}}}, review: {{alerts: {{required_zones: {required}}}}}");

        Assert.NotNull(result.Config);
        Assert.Equal(count, result.Warnings.Count());
    }

    [Theory]
    [InlineData("birdseye: {enabled: false, mode: objects}\nlpr: {enabled: no}\naudio: {enabled: false}", "", null)]
    [InlineData("objects: {genai: {enabled: false}}\nmqtt: {enabled: false}", "face_recognition: {enabled: false}", null)]
    [InlineData("notifications: {enabled: false, email: a@b.c}", "", null)]
    [InlineData("", "enabled: false, onvif: {host: a}, motion: {enabled: false}", null)]
    [InlineData("snapshots: {enabled: false, clean_copy: true}", "", null)]
    [InlineData("snapshots: {enabled: false, clean_copy: true}", "snapshots: {enabled: true}", "one picture")]
    [InlineData("birdseye: {enabled: false}", "birdseye: {enabled: true}", "no combined stream")]
    [InlineData("motion: {enabled: false}", "", "no objects are found")]
    [InlineData($"notifications: {{enabled: false, {Channel}, rules: {{a: {{on: []}}}}}}", "", "sends nothing")]
    public void What_is_turned_off_raises_no_warning(string globals, string keys, string? warning) =>
        AssertWarns(WithCamera(keys, globals), warning);

    [Fact]
    public void A_misspelt_key_is_an_error_in_a_section_that_is_off_too() =>
        Assert.Contains("no such key", WithCamera("", "snapshots: {enabled: false, qualty: 1}").OnlyError());

    [Theory]
    [InlineData("path: /nonexistent/a.onnx", "its default model")]
    [InlineData("labelmap_path: /nonexistent/labels.txt", "the default labels")]
    public void A_missing_file_of_the_model_gets_a_warning_unless_the_config_is_for_another_machine(string key, string warning)
    {
        AssertWarns(WithCamera("", $"model: {{{key}}}"), warning);
        AssertWarns(
            ConfigFile.Parse($"model: {{{key}}}\ncameras: {{door: '{Url}'}}", environment: new() { RunsElsewhere = true }),
            null);
    }

    private static void AssertWarns(ConfigResult result, string? warning)
    {
        result.Good();
        if (warning is null)
            Assert.Empty(result.Warnings);
        else
            Assert.Contains(warning, Assert.Single(result.Warnings).Message);
    }

    private static ConfigResult WithRule(string keys, string globals) => WithCamera(
        $$$"""
        friendly_name: Front porch, objects: {track: [person, car, bus, dog]}, review: {alerts: {labels: [person, car, bus]}},
            zones: {step: { {{{Triangle}}}, friendly_name: Top step}, lawn: { {{{Triangle}}}, enabled: false}}
        """,
        $"{globals}\nnotifications: {{{Channel}, rules: {{a: {{{keys}}}}}}}");
}
