using Egret.Editing.Yaml;
using static Egret.Editing.Tests.EditedFile;

namespace Egret.Editing.Tests;

public sealed class KeyEditTests
{
    [Theory]
    [InlineData("detect:\n  fps:   5   # slow\n", "detect.fps=7", "detect:\n  fps:   7   # slow\n")]
    [InlineData("detect:\n    fps: 5\n", "record.motion.days=2", "detect:\n    fps: 5\nrecord:\n    motion:\n        days: 2\n")]
    [InlineData("Detect: {FPS: 5}\n", "detect.fps=7", "Detect: {FPS: 7}\n")]
    [InlineData("detect: { fps: 5 }\n", "detect.sleep=false", "detect: { fps: 5, sleep: false }\n")]
    [InlineData("detect: {fps: 5, sleep: no}\n", "detect.fps", "detect: {sleep: no}\n")]
    [InlineData("detect: # later\n", "detect.fps=7", "detect: # later\n  fps: 7\n")]
    [InlineData("# nothing yet", "detect.fps=7", "# nothing yet\ndetect:\n  fps: 7\n")]
    [InlineData("mqtt:\n  host: 'a'\n", "mqtt.host=\"it's\"", "mqtt:\n  host: 'it''s'\n")]
    [InlineData("mqtt:\n  host: a\n", "mqtt.password=\"x: #y\\n\"", "mqtt:\n  host: a\n  password: \"x: #y\\n\"\n")]
    [InlineData("mqtt:\n  host: a\n", "mqtt.password=\"007\"", "mqtt:\n  host: a\n  password: \"007\"\n")]
    [InlineData("mqtt:\n  host: a\n", "mqtt.password=\"!secret broker\"", "mqtt:\n  host: a\n  password: !secret broker\n")]
    [InlineData("mqtt:\n  host: a\n", "mqtt.host", "mqtt: {}\n")]
    [InlineData("a: 1\nrecord:\n  # why\n  motion:\n    days: 2\nb: 2\n", "record.motion.days", "a: 1\n  # why\nb: 2\n")]
    [InlineData("objects:\n  track:\n  - a # 1\n  - b # 2\n", "objects.track=[\"b\"]", "objects:\n  track:\n  - b # 2\n")]
    [InlineData("objects:\n  track:\n  - a # 1\n", "objects.track=[\"a\",\"b\"]", "objects:\n  track:\n  - a # 1\n  - b\n")]
    [InlineData("cameras:\n  a: x.mp4\n", "cameras.a", "cameras: {}\n")]
    [InlineData("", "doods={}", "doods: {}\ncameras: {}\n")]
    [InlineData("cameras: {}\n", "cameras.a=\"rtsp://h/1\"", "cameras:\n  a: rtsp://h/1\n")]
    [InlineData(
        "cameras:\n  a: x.mp4 # porch\n",
        "cameras.a.detect.fps=2",
        "cameras:\n  a: # porch\n    ffmpeg:\n      inputs:\n        - path: x.mp4\n    detect:\n      fps: 2\n")]
    [InlineData("a: &d\n  x: 1\nb: *d\n", "b.x=2", "a: &d\n  x: 1\nb:\n  <<: *d\n  x: 2\n")]
    [InlineData("a: &d\n  x: 1\nb:\n  <<: *d\n", "a.x=2", "a: &d\n  x: 2\nb:\n  <<: *d\n  x: 1\n")]
    [InlineData("a: &d\n  x: 1\nb: *d\nc: *d\n", "a", "b: &d {x: 1}\nc: *d\n")]
    [InlineData("a: &d {x: 1, y: 2}\nb:\n  <<: *d\n  z: 3\n", "b.x", "a: &d {x: 1, y: 2}\nb:\n  z: 3\n  y: 2\n")]
    public void A_change_is_the_edit_that_a_person_would_make(string before, string change, string after) =>
        Assert.Equal(after, EditedFile.Apply(YamlDocument.Parse(before)!, [Change(change)]).Text);

    [Theory]
    [InlineData("detect: {fps: 5}", "detect.fps.x=1", "detect.fps: This is a single value")]
    [InlineData("objects: {track: [car]}", "objects.track.5=\"dog\"", "objects.track: This is a list of 1")]
    [InlineData("detect:\n  fps: 5", "detect.fsp=1", "config.yml:3: detect.fsp: There is no such key here. Did you mean 'fps'?")]
    [InlineData("record: {retain: {days: 3}}", "record.continuous.days", "an older key of Frigate's")]
    [InlineData("detect:\n- person:\n", "detect.fps=5", "a file of Watsor")]
    [InlineData("server: {port: 8080}", "detect.fps=5", "a file of DOODS2")]
    [InlineData("detect: [", "detect.fps=5", "not valid YAML")]
    public void A_change_that_cannot_be_made_says_why(string text, string change, string cause)
    {
        using var file = new EditedFile(text);

        var draft = file.Read().Draft([Change(change)]);

        Assert.False(draft.IsValid);
        Assert.Contains(cause, draft.Problems[^1].ToString());
    }

    [Fact]
    public void The_values_have_todays_keys()
    {
        using var file = new EditedFile("record: {retain: {days: 3}}\ncameras: {door: !env_var DOOR}");

        var values = file.Read().Values!;

        Assert.Equal("3", (string?)values["record"]!["continuous"]!["days"]);
        Assert.Equal("!env_var DOOR", (string?)values["cameras"]!["door"]!["ffmpeg"]!["inputs"]![0]!["path"]);
    }
}
