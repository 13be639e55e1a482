using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

public sealed class ReferenceTests
{
    [Fact]
    public void Variables_come_from_the_file_then_secret_files_then_the_environment()
    {
        using var secrets = new TempFolder();
        secrets.Write("FRIGATE_A", "file\n");
        secrets.Write("FRIGATE_B", "file\r\n");
        var environment = With(
            ("CREDENTIALS_DIRECTORY", secrets.Root), ("FRIGATE_A", "env"), ("FRIGATE_B", "env"), ("FRIGATE_C", "e: #{{v"));

        var result = ConfigFile.Parse(
            "environment_vars: {FRIGATE_A: own}\ncameras:\n  door: rtsp://h/{FRIGATE_A}/{FRIGATE_B}/{FRIGATE_C}/{{x}}",
            environment: environment);

        Assert.Equal("rtsp://h/own/file/e: #{{v/{x}", result.Door().UrlFor(Role.Record));
    }

    [Fact]
    public void Variable_without_quotes_is_still_a_variable() =>
        Assert.Equal("swordfish", Parse("mqtt:\n  password: {FRIGATE_MQTT}").Good().Mqtt!.Password!.Reveal());

    [Fact]
    public void Secret_is_found_in_a_folder_above()
    {
        using var folder = new TempFolder();
        folder.Write("secrets.yaml", $"door: {Url}");
        folder.Write("egret/secrets.yaml", "other: x");

        Assert.Equal(
            Url, ConfigFile.Load(folder.Write("egret/config.yml", "cameras:\n  door: !secret door")).Door().UrlFor(Role.Record));
    }

    [Theory]
    [InlineData("rtsp://h/{FRIGATE_NONE}", "FRIGATE_NONE is not set")]
    [InlineData("!ENV rtsp://h/${NONE}", "NONE is not set")]
    [InlineData("!env_var NONE", "NONE is not set")]
    [InlineData("!secret no_such_secret", "no_such_secret is not set")]
    [InlineData("rtsp://h/{FRIGATE_PASSWORD", "A variable is written")]
    [InlineData("!include other.yml", "Egret knows the tags")]
    public void Reference_that_leads_nowhere_is_an_error(string value, string expected) =>
        Assert.StartsWith($"config.yml:2: cameras.door: {expected}", Parse($"cameras:\n  door: {value}").OnlyError());

    [Theory]
    [InlineData("detect: {fps: '{FRIGATE_PASSWORD}'}")]
    [InlineData("detect: rtsp://me:hunter2@cam")]
    [InlineData("rtsp://me:hunter2@cam: 1")]
    [InlineData("cameras: {door: 'me:hunter2@cam/1'}")]
    [InlineData("mqtt: {password: !hunter2 }")]
    [InlineData("mqtt: {password: *hunter2 }")]
    public void Errors_hold_no_secret(string text) => Assert.DoesNotContain("hunter2", Parse(text).OnlyError());

    [Fact]
    public void Json_masks_secrets_and_comparison_still_sees_them()
    {
        static EgretConfig Having(string secret) =>
            WithCamera("", $"ffmpeg: {{input_args: [-headers, 'Authorization: {secret}']}}\nmqtt: {{password: {secret}}}").Good();

        Assert.DoesNotContain("hunter2", ConfigJson.Write(Having("hunter2")));
        Assert.False(ConfigJson.Same(Having("a").Cameras, Having("b").Cameras));
        Assert.False(ConfigJson.Same(Having("a").Mqtt, Having("b").Mqtt));
    }
}
