using System.Text;
using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

public sealed class FaultTests
{
    [Fact]
    public void All_faults_are_reported_together_and_an_inherited_one_once()
    {
        var result = Parse($"""
            detect:
              fps: fast
            recrod: {"{}"}
            cameras:
              door: {Url}
              door: {Url}
              yard:
                ffmpeg:
                  inputs:
                    - path: {Url}
                      roles: [detcet]
                snapshots:
                  qualtiy: 80
            """);

        Assert.Equal(
            [
                "config.yml:2: detect.fps: Expected a number from 0.1 to 120, but found 'fast'.",
                "config.yml:3: recrod: There is no such key here. Did you mean 'record'?",
                "config.yml:6: cameras.door: This key is also on line 5. Remove one, or join the two.",
                "config.yml:11: cameras.yard.ffmpeg.inputs[0].roles[0]: Expected one of record, detect, audio, but found " +
                "'detcet'.",
                "config.yml:13: cameras.yard.snapshots.qualtiy: There is no such key here. Did you mean 'quality'?",
            ],
            result.Problems.Select(problem => problem.ToString()));
    }

    [Theory]
    [InlineData("0")]
    [InlineData("0.0")]
    [InlineData("'0'")]
    public void A_size_limit_of_nought_is_refused_with_the_way_to_write_no_limit(string nought) => Assert.Equal(
        "config.yml:1: storage.max_gb: 0 would delete all footage. For no limit, leave this empty or remove it.",
        Parse($"storage: {{max_gb: {nought}}}\ncameras: {{door: {Url}}}").OnlyError());

    [Fact]
    public void A_camera_that_would_keep_nothing_is_warned_of() => Assert.Contains(
        WithCamera("detect: {enabled: false}, motion: {enabled: false}", "record: {continuous: {days: 0}}").Warnings,
        warning => warning.Message.Contains("keeps only manual events", StringComparison.Ordinal));

    [Theory]
    [InlineData("zones: {step: {coordinates: '0,0,1,1'}}", "fewer than 3 points")]
    [InlineData("zones: {step: {inertia: 1}}", "no outline")]
    [InlineData("zones: {'../x': {coordinates: '0,0,1,0,1,1'}}", "A name has")]
    [InlineData("zones: {step: {coordinates: '0,0,1,0,1,1'}}, review: {alerts: {required_zones: stpe}}", "Did you mean 'step'?")]
    [InlineData("objects: {filters: {person: {min_area: 900, max_area: 100}}}", "more than max_area")]
    [InlineData("objects: {filters: {person: {threshold: 70}}}", "from 0 to 1")]
    [InlineData("record: {retain: {days: 1, mode: some}}", "all, motion, active_objects")]
    [InlineData("record: {events: {retain: {defualt: 1}}}", "Did you mean 'default'?")]
    [InlineData("onvif: {hots: cam}", "Did you mean 'host'?")]
    [InlineData("ffmpeg: {inputs: []}", "no input")]
    [InlineData("ffmpeg: {inputs: 'rstp://cam/1'}", "Did you mean 'rtsp'?")]
    [InlineData("ffmpeg: {inputs: '192.0.2.4/1'}", "Start it with rtsp://")]
    [InlineData("ffmpeg: {inputs: a.mp4, hwaccel_args: preset-vappi}", "Did you mean 'preset-vaapi'?")]
    [InlineData("ffmpeg: {inputs: [{path: a, roles: [detect]}, {path: b, roles: [detect]}]}", "role detect already")]
    public void Fault_in_a_camera_names_its_cause(string keys, string expected) =>
        Assert.Contains(expected, WithCamera(keys).OnlyError());

    [Theory]
    [InlineData("detect:\n  fps: 5\n\twidth: 64", "config.yml:3: The line is indented with a tab")]
    [InlineData("detect:\n  fps: 5\n   width: 64", "config.yml:3: This is not valid YAML")]
    [InlineData("detect: {}\n---\nrecord: {}", "config.yml:2: A second document")]
    [InlineData("just text", "config.yml:1: Expected keys with values")]
    [InlineData("a\0b", "config.yml: This is not a text file")]
    public void Fault_in_the_yaml_names_its_line(string text, string expected) =>
        Assert.StartsWith(expected, Parse(text).OnlyError());

    [Theory]
    [InlineData("aliases", "more than 500,000 values")]
    [InlineData("nesting", "nested more than 32 deep")]
    [InlineData("nesting by aliases", "nested more than 32 deep")]
    [InlineData("size", "larger than 16 MiB")]
    [InlineData("inheritance", "inherit more than")]
    [InlineData("variables", "variables come to more than")]
    [InlineData("arguments", "up to 4096 characters")]
    public void Bomb_is_refused(string kind, string expected)
    {
        static string Lines(int count, Func<int, string> line) => string.Join('\n', Enumerable.Range(1, count).Select(line));
        static string Many(string item, int count) => string.Join(',', Enumerable.Repeat(item, count));
        var text = kind switch
        {
            "aliases" => "x-0: &a0 x\n" + Lines(20, n => $"x-{n}: &a{n} [{Many($"*a{n - 1}", 9)}]"),
            "nesting" => "a: " + new string('[', 100_000),
            "nesting by aliases" => "x-0: &a0 x\n" + Lines(100, n => $"x-{n}: &a{n} [*a{n - 1}]"),
            "arguments" => $"ffmpeg: {{input_args: '-x {Many("://", 100_000)}'}}",
            "size" => new string('#', 17 << 20),
            "inheritance" => $"objects: {{track: [{Many("car", 2000)}]}}\ncameras:\n" + Lines(2000, n => $"  c{n}: a.mp4"),
            _ => $"environment_vars: {{FRIGATE_A: {new string('a', 100_000)}}}\nmqtt: {{host: '{Many("{FRIGATE_A}", 1000)}'}}",
        };

        Assert.Contains(expected, Parse(text).OnlyError());
    }

    [Theory]
    [InlineData("/dev/zero", "larger than")]
    [InlineData("/", "is a folder")]
    [InlineData("/nonexistent/config.yml", "does not exist")]
    public void File_that_cannot_be_read_says_why(string path, string expected) =>
        Assert.Contains(expected, ConfigFile.Load(path).OnlyError());

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-8", false, "\r")]
    public void File_reads_the_same_however_it_was_saved(string encodingName, bool marked, string lineEnd)
    {
        using var folder = new TempFolder();
        var encoding = Encoding.GetEncoding(encodingName);
        var text = Sample("native").Replace("broker.example", "bücher.example");
        File.WriteAllBytes(
            folder.PathOf("config.yaml"),
            [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.Replace("\n", lineEnd))]);

        Assert.True(ConfigJson.Same(Parse(text).Good(), ConfigFile.Load(folder.PathOf("config.yml"), Usual).Good()));
    }

    [Fact]
    public void Comments_in_another_encoding_do_no_harm()
    {
        using var folder = new TempFolder();
        var config = folder.PathOf("config.yml");
        File.WriteAllBytes(config, Encoding.Latin1.GetBytes("# bücher\nmqtt: {host: broker} # 90°\n# cut off \u00C3"));

        Assert.Equal("broker", ConfigFile.Load(config).Config?.Mqtt?.Host);
    }

    [Theory]
    [InlineData("latin1", false, "mqtt: {host: broker, password: bücher}")]
    [InlineData("latin1", false, "\u00EF\u00BB\u00BFmqtt: {host: broker, password: bücher}")]
    [InlineData("utf-16", false, "cameras: {}")]
    [InlineData("latin1", true, "bücher")]
    public void File_that_is_not_text_is_named(string encoding, bool isSecret, string text)
    {
        using var folder = new TempFolder();
        var config = folder.Write("config.yml", "mqtt: {host: broker, password: !secret key}");
        var bad = isSecret ? folder.PathOf("secrets.yaml") : config;
        File.WriteAllBytes(bad, Encoding.GetEncoding(encoding).GetBytes(isSecret ? $"key: {text}" : text));

        Assert.Contains(
            ConfigFile.Load(config).Errors.Select(error => error.ToString()),
            error => error.Contains(Path.GetFileName(bad)) && error.Contains("is not UTF-8 text"));
    }

    [Theory]
    [InlineData("enabled: true", "Enabled: On")]
    [InlineData("enabled: true", "enabled: 'yes'")]
    [InlineData("width: 1280", "width: \"1280\"")]
    [InlineData("width: 1280", "width: 1_280.0")]
    [InlineData("mode: all", "MODE: All")]
    [InlineData("[person, car]", "[Person, CAR]")]
    [InlineData("[person, car]", "[\nperson, # it's us\n  'car'\n]")]
    [InlineData("\n  track", "\n\t\n\t# note\n  track")]
    [InlineData("\n  track", "\n\u00A0\u00A0track")]
    [InlineData("width: 1280", "width:\u00A01280")]
    [InlineData("mqtt:", "```yaml\nmqtt:")]
    public void File_reads_the_same_however_it_was_typed(string clean, string typed)
    {
        Assert.Contains(clean, Sample("native"));
        Assert.True(ConfigJson.Same(Parse(Sample("native")).Good(), Parse(Sample("native").Replace(clean, typed)).Good()));
    }
}
