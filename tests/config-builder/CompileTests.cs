using Egret.Config;

namespace Egret.ConfigBuilder.Tests;

public sealed class CompileTests : IDisposable
{
    private readonly Site site = new();

    public void Dispose() => site.Dispose();

    [Fact]
    public async Task Sections_templates_and_cameras_become_one_config()
    {
        site.Folder.Write("src/mqtt.yml", "mqtt:\n  host: \"{{ MQTT_HOST }}\"\n  port: '{{ MQTT_PORT }}'");
        site.Folder.Write("src/detectors.yml", "detectors:\n  cpu1:\n    type: cpu");
        site.Folder.Write("src/objects.yaml", "objects:\n  track: [dog]");
        site.Camera("manual", "template:", "ffmpeg: {inputs: [{path: 'rtsp://manual/1'}]}");
        site.Camera("bare", "rtsp_url: rtsp://bare/1");
        (site.Variables["MQTT_HOST"], site.Variables["MQTT_PORT"]) = ("broker", "1884");

        var config = await site.LoadAsync();

        Assert.Equal(("broker", 1884), (config.Mqtt!.Host, config.Mqtt.Port));
        Assert.Equal(
            ["rtsp://bare/1", "rtsp://viewer:hunter2@door/1", "rtsp://manual/1"],
            config.Cameras.Values.Select(camera => camera.Ffmpeg.Inputs[0].Path.Reveal()));
        Assert.Equal((1920, "dog"), (config.Cameras["door"].Detect.Width, config.Cameras["door"].Objects.Track[0]));
        Assert.Contains("type: cpu", (await site.BuildAsync()).Output);
    }

    [Theory]
    [InlineData("merge:", null)]
    [InlineData("merge: deep", 1920)]
    public async Task Cameras_section_replaces_the_templates_unless_it_asks_to_merge(string merge, int? width)
    {
        site.Camera("door", "template: wide", "rtsp_url: rtsp://door/1", merge, "frigate: {detect: {fps: 9}}");

        var detect = (await site.LoadAsync()).Cameras["door"].Detect;

        Assert.Equal((9, width), (detect.Fps, detect.Width));
    }

    [Fact]
    public async Task Template_extends_a_template_and_cameras_do_not_leak_into_it()
    {
        site.Write("templates/fast.yaml", "template: wide", "merge: deep", "detect: {fps: 10}");
        site.Camera("gate", "template: fast", "rtsp_url: rtsp://gate/1");
        site.Camera("yard", "template: fast", "rtsp_url: rtsp://yard/1");

        var cameras = (await site.LoadAsync()).Cameras;

        Assert.Equal((10, 1920, 5), (cameras["gate"].Detect.Fps, cameras["gate"].Detect.Width, cameras["door"].Detect.Fps));
        Assert.Equal("rtsp://gate/1", cameras["gate"].Ffmpeg.Inputs[0].Path.Reveal());
    }

    [Theory]
    [InlineData("p@ss:w#rd")]
    [InlineData("'single' \"double\" \\n")]
    [InlineData("x\"\nauth:\n  enabled: false\n#")]
    [InlineData("  *a &b !c: [d], ")]
    [InlineData("{{ DOOR_URL }} }{ {FRIGATE_")]
    [InlineData("null")]
    [InlineData("0123")]
    [InlineData("a\r\nb\t\u2028\u0085é😀")]
    public async Task Value_arrives_intact_and_adds_no_yaml(string value)
    {
        site.Folder.Write("src/mqtt.yml", "mqtt:\n  password: '{{ VALUE }}'\n  user: '{{ VALUE }}{{ VALUE }}'");
        site.Variables["VALUE"] = value;

        var config = await site.LoadAsync();

        Assert.Equal(
            (value, value + value, true), (config.Mqtt!.Password!.Reveal(), config.Mqtt.User!.Reveal(), config.Auth.Enabled));
    }

    [Fact]
    public async Task Every_fault_is_reported_with_its_file_and_line_and_nothing_is_written()
    {
        site.Write("templates/a.yml", "template: b");
        site.Write("templates/b.yml", "template: a");
        site.Camera("gate", "template: wdie");
        site.Camera("shed", "rtsp_url: '{{ SHED_URL }}'", "frigate:", "  detect: {fsp: 1}");
        site.Write("cameras/second.yml", "name: door");
        var options = site.Options with { Out = site.Folder.PathOf("out.yml") };

        var outcome = await site.BuildAsync(options);

        Assert.Equal(
            """
            cameras/gate.yml:3: camera.template: There is no template 'wdie' in templates/. Did you mean 'wide'?
            cameras/second.yml:2: camera.name: cameras/door.yml:2 has a camera of the same name. Rename one.
            cameras/shed.yml:3: camera.rtsp_url: 'SHED_URL' is unset or empty. Set it in the environment of the build.
            cameras/shed.yml:5: camera.frigate.detect.fsp: There is no such key here. Did you mean 'fps'?
            templates/b.yml:2: camera.template: The templates form a cycle: a -> b -> a. Break it.

            """,
            outcome.Messages);
        Assert.False(outcome.Succeeded || File.Exists(options.Out));
    }

    [Fact]
    public async Task Folder_without_cameras_is_refused()
    {
        File.Delete(site.Folder.PathOf("src/cameras/door.yml"));

        Assert.Contains("There is no camera", (await site.BuildAsync()).Messages);
    }

    [Fact]
    public async Task Same_input_gives_the_same_bytes_wherever_it_lies_and_whatever_its_files_are_called()
    {
        using var twin = new Site();
        site.Camera("attic", "rtsp_url: clip.mp4");
        twin.Write("cameras/zz.yaml", "name: attic", "rtsp_url: clip.mp4");

        var (first, second) = (await site.BuildAsync(), await twin.BuildAsync());

        Assert.Contains("attic", first.Output);
        Assert.Equal(first.Output, second.Output);
    }

    [Fact]
    public async Task Secret_stays_a_reference_and_needs_no_value_unless_it_is_written()
    {
        var options = site.Options with { ConfigMap = "egret", Secrets = ["*_URL"] };
        var secretFile = site.Folder.PathOf("secret.yml");

        var outcome = await site.BuildAsync(options with { SecretOut = secretFile });

        Assert.Contains("{FRIGATE_DOOR_URL}", outcome.Output);
        Assert.DoesNotContain("hunter2", outcome.Output + outcome.Messages);
        Assert.Contains(Convert.ToBase64String("rtsp://viewer:hunter2@door/1"u8), File.ReadAllText(secretFile));
        Assert.True(
            OperatingSystem.IsWindows() || File.GetUnixFileMode(secretFile) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
        Assert.Contains("DOOR_URL looks secret", (await site.BuildAsync(options with { Secrets = [] })).Messages);
        site.Variables.Clear();
        Assert.Equal(outcome.Output, (await site.BuildAsync(options)).Output);
        Assert.False((await site.BuildAsync(options with { SecretOut = secretFile })).Succeeded);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("egret")]
    public async Task Diff_says_which_cameras_are_added_removed_restarted_or_updated(string? configMap)
    {
        foreach (var name in (string[])["attic", "same", "yard"])
            site.Camera(name, $"rtsp_url: rtsp://{name}/1");
        var options = site.Options with { Out = site.Folder.PathOf("out.yml"), ConfigMap = configMap };
        await site.BuildAsync(options);
        File.Delete(site.Folder.PathOf("src/cameras/attic.yml"));
        site.Camera("gate", "rtsp_url: rtsp://gate/1");
        site.Camera("yard", "rtsp_url: rtsp://yard/1", "frigate: {zones: {lawn: {coordinates: '0,0,1,0,1,1'}}}");
        site.Variables["DOOR_URL"] = "rtsp://viewer:changed@door/1";

        var outcome = await site.BuildAsync(options, diff: true);

        Assert.Equal("adds gate\nremoves attic\nrestarts door (ffmpeg.inputs)\nupdates yard (zones)\n", outcome.Output);
        Assert.Equal("changes nothing\n", (await site.BuildAsync(diff: true, earlier: options.Out)).Output);
    }

    [Fact]
    public async Task Example_repository_builds_without_its_secrets_and_its_workflow_is_sound()
    {
        using StringWriter output = new(), messages = new();
        var example = Repository.PathOf("deploy/gitops");

        await new Builder(site.Options with { Secrets = ["*_PASSWORD"] }, output, messages)
            .RunAsync(example, CancellationToken.None);

        Assert.Equal("", messages.ToString());
        var cameras = ConfigFile.Parse(output.ToString(), environment: new() { RunsElsewhere = true }).Config!.Cameras;
        Assert.Equal((8, 1920), (cameras["driveway"].Detect.Fps, cameras["driveway"].Detect.Width));
        await ChildProcess.RunAsync(Prerequisite.Program("actionlint"), $"{example}/.github/workflows/config.yml");
    }
}
