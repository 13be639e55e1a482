using System.Text.RegularExpressions;
using Egret.Config;

namespace Egret.Editing.Tests;

public sealed class SecretTests
{
    private const string Mqtt = "mqtt:\n  host: broker\n  password: hunter2\n";

    [Theory]
    [InlineData("mqtt: {host: h, password: hunter2}")]
    [InlineData("mqtt: {host: h, user: \"hun\\x74er2 hunter2\"}")]
    [InlineData("mqtt:\n  host: h\n  PASSWORD: >-\n    hunter2\n    more\n")]
    [InlineData("mqtt: {host: h, password: !env_var ABSENT hunter2}")]
    [InlineData("x-it: &it hunter2\nmqtt: {host: h, password: *it}")]
    [InlineData("x-it: &it {url: 'https://h/hunter2'}\nnotifications: {channels: {a: {ntfy: {<<: *it}}}}")]
    [InlineData("notifications: {channels: {a: {webhook: {url: 'http://h', headers: {X-Mine: hunter2}}}}}")]
    [InlineData("x-pw: &unused hunter2")]
    [InlineData("environment_vars: {FRIGATE_A: hunter2}")]
    [InlineData("cameras: {a: 'rtsp://me:hunter2@/#x@h/1'}")]
    [InlineData("cameras: {a: 'http://h/flv?user=me&password=hunter2&channel=0'}")]
    [InlineData("cameras: {a: 'http://h/flv?user=me&password=O&hunter2'}")]
    [InlineData("cameras: {a: 'http://h/flv?password=!a b\"hunter2&x=hunter2 hunter2'}")]
    [InlineData("cameras: {a: 'rtsp://me:hunter2://hunter2@h/1'}")]
    [InlineData("cameras: {a: 'rtsp://me:a/hunter2&key=hunter2@h/1'}")]
    [InlineData("cameras:\n  a: rtsp://me:hunter2 #hunter2@192.0.2.1/1\n")]
    [InlineData("cameras: {a: {ffmpeg: {inputs: [rtsp://me:hunter2,hunter2@cam/1]}}}")]
    [InlineData("cameras: {a: {ffmpeg: {inputs: a.mp4, input_args: [-passphrase, hunter2]}}}")]
    [InlineData("cameras: {a: {ffmpeg: {inputs: a.mp4, input_args: '-passphrase a&hunter2 -f mp4'}}}")]
    [InlineData("cameras: # old: http://h/flv?password=a&hunter2 hunter2\n#  password: *hunter2\n")]
    [InlineData("mqtt:\n  host: h\n  password: #hunter2\n")]
    [InlineData("mqtt:\n  host: h\n  password: &hunter2\n")]
    [InlineData("cameras: {a: 'rtsps://h:7441/hunter2?enableSrtp'}")]
    [InlineData("cameras: {a: {ffmpeg: {inputs: a.mp4}, onvif: {host: h, password: hunter2}}}")]
    [InlineData("cameras: {a: {ffmpeg: {inputs: a.mp4, input_args: '-headers \"Authorization: Bearer hunter2\"'}}}")]
    [InlineData("go2rtc: {streams: {a: ['ffmpeg:rtsp://me:hunter2@h/1#video=copy']}}")]
    [InlineData("cameras: # old: rtsp://me:hunter2@h/1\n#  password: \"hunter2\"\n")]
    [InlineData(
        "cameras:\n- a: {input: 'rtsp://me:hunter2@h/1', width: 64, height: 48, detect: [car: ]}\nhttp: {password: hunter2}")]
    public void A_secret_is_hidden_and_is_still_there_after_saving(string text)
    {
        using var file = new EditedFile(text);
        var snapshot = file.Read();

        Assert.DoesNotContain("hunter2", $"{snapshot.Text} {snapshot.Values}");
        Assert.Equal($"# new\n{text}", file.Save(again => again.Draft($"# new\n{snapshot.Text}")));
    }

    [Theory]
    [InlineData("cameras: {a: 'me:hunter2@192.0.2.1/1'}")]
    [InlineData("cameras: {a: 'rtsp:/me:hunter2@cam/1'}")]
    [InlineData("cameras: {a: {ffmpeg: {inputs: [{path: rtsp://me:hunter2,hunter2@cam/1}]}}}")]
    [InlineData("mqtt:\n  host: h\n  password: !hunter2\n")]
    [InlineData("mqtt:\n  host: h\n  password: *hunter2\n")]
    [InlineData("mqtt:\n  host: h\n  password: {hunter2}\n")]
    [InlineData("mqtt:\n  host: h\n  password: 'a'hunter2\n")]
    [InlineData("mqtt:\n  host: h\n  password: * #hunter2\n")]
    [InlineData("mqtt:\n  host: h\n  password: @hunter2\n")]
    [InlineData("mqtt:\n  host: h\n  password: \"hunter2\n")]
    [InlineData("mqtt:\n  host: h\n  password: a: hunter2\n")]
    [InlineData("cameras:\n  a: http://h/flv?password=a: b&hunter2\n")]
    public void A_password_that_makes_the_file_wrong_is_in_neither_its_text_nor_its_errors(string text)
    {
        using var file = new EditedFile(text);
        var (snapshot, result) = (file.Read(), ConfigFile.Load(file.Path));

        Assert.NotEmpty(result.Errors);
        Assert.DoesNotContain(
            "hunter2",
            string.Join(' ', [snapshot.Text, snapshot.Values, .. result.Problems, .. snapshot.Draft(snapshot.Text).Problems]));
    }

    [Theory]
    [InlineData("cameras: {a: 'http://h/flv?user={FRIGATE_USER}&password={FRIGATE_PASSWORD}&x=1'}")]
    [InlineData("cameras: {a: 'rtsp://h:{FRIGATE_PORT}/1'} # password: !secret old")]
    [InlineData("mqtt: {host: h, password: '{FRIGATE_PASSWORD}', user: !secret user}")]
    [InlineData("cameras: {a: 'rtsp://viewer:{FRIGATE_PASSWORD}@h/1', b: !ENV 'rtsp://${USER}:${PASSWORD}@h/1'}")]
    [InlineData("notifications: {channels: {a: {mail: {host: h, to: [me@example.com], password: }}}}")]
    public void A_reference_is_no_secret(string text)
    {
        using var file = new EditedFile(text);

        Assert.Equal(text, file.Read().Text);
    }

    [Theory]
    [InlineData("cameras:\n  a: 'http://cam/flv?user=me&password=%&channel=0'\n")]
    [InlineData("cameras:\n  a: 'rtsp://me:%@cam/main'\n")]
    [InlineData("cameras:\n  a: http://cam/flv?password=%\n")]
    [InlineData("cameras:\n  a: rtsp://me:%@cam/main\n")]
    [InlineData("cameras:\n#  a: rtsp://me:%@cam/main\n#  b: http://cam/flv?password=%\n")]
    [InlineData("mqtt:\n  host: h\n  password: %\n")]
    public void No_part_of_any_password_is_shown_and_an_edit_elsewhere_keeps_it(string form)
    {
        string[] separators = [.. " !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~é".Select(letter => $"{letter}"), " #", ": "];
        var random = new Random(14);
        for (var i = 0; i < 150; i++)
        {
            var password = string.Concat(random.GetItems([.. separators, .. separators.Select(_ => "ΩΩ")], random.Next(1, 7)));
            var text = form.Replace("%", form.Contains('\'') ? password.Replace("'", "''") : password);
            // What follows this is an ordinary comment, which stays in view.
            if (text.Contains(" # ", StringComparison.Ordinal))
                continue;
            using var file = new EditedFile(text);

            var (snapshot, result) = (file.Read(), ConfigFile.Load(file.Path));

            var shown = string.Join('\n', [snapshot.Text, .. result.Problems, ConfigJson.Write(result.Config ?? new())]);
            Assert.False(shown.Contains('Ω'), $"{password} shows in {snapshot.Text}");
            if (result.Config is not null)
                Assert.Equal($"# new\n{text}", file.Save(again => again.Draft($"# new\n{snapshot.Text}")));
        }
    }

    [Fact]
    public void A_broken_file_is_masked_too_and_can_be_mended()
    {
        const string text = $"x-it: &it swordfish\n{Mqtt}  user: *it\ncameras:\n  a: rtsp://me:tiger@h/1\n";
        using var file = new EditedFile($"{text}oops: [\n");

        var snapshot = file.Read(ConfigFile.Parse(text).Config);

        Assert.Equal(ConfigSyntax.Broken, snapshot.Syntax);
        Assert.DoesNotMatch("hunter2|swordfish|tiger", snapshot.Text);
        Assert.True(snapshot.Save(snapshot.Draft(snapshot.Text.Replace("oops: [\n", ""))));
        Assert.Equal(text, file.Text);
    }

    [Fact]
    public void A_secret_follows_an_edit_of_what_is_around_it()
    {
        using var file = new EditedFile("cameras:\n  a: \"rtsp://me:it's #1@old/1\"\n#  b: rtsp://me:two@h/2\n");

        file.Save(each => each.Draft(
            each.Text.Replace("@old", "@new").Replace('"', '\'').Replace("  a:", "  c:").Replace("#  b", "  b")));

        var cameras = ConfigFile.Load(file.Path).Config!.Cameras.Values;
        Assert.Equal(
            ["rtsp://me:it's #1@new/1", "rtsp://me:two@h/2"], cameras.Select(camera => camera.Ffmpeg.Inputs[0].Path.Reveal()));
    }

    [Theory]
    [InlineData("  topic_prefix: $1\n", "would be shown")]
    [InlineData("  port: $1\n", "would be shown")]
    [InlineData("  # $1\n", "would be shown")]
    [InlineData("  user: hidden-00000000\n", "stands for no secret")]
    public void A_placeholder_cannot_be_used_to_show_its_secret(string line, string cause)
    {
        using var file = new EditedFile(Mqtt);
        var snapshot = file.Read();

        var draft = snapshot.Draft(Regex.Replace(snapshot.Text, @"  password: (\S+)\n", line));

        var problem = Assert.Single(draft.Problems);
        Assert.Equal((3, false), (problem.Line, draft.IsValid));
        Assert.Contains(cause, problem.Message);
        Assert.DoesNotContain("hunter2", problem.Message);
    }

    [Fact]
    public void A_problem_has_its_line_in_the_text_that_was_shown()
    {
        using var file = new EditedFile("mqtt:\n  host: h\n  password: >-\n    a\n    b\n  port: 1\n");
        var snapshot = file.Read();

        var problem = snapshot.Draft(snapshot.Text.Replace("port: 1", "port: x")).Problems[^1];

        Assert.Equal((4, "mqtt.port"), (problem.Line, problem.Key));
    }
}
