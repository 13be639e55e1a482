using System.Text.Json;
using Egret.Config;
using Egret.Detector.Models;

namespace Egret.Deploy.Tests;

public sealed class ShippedFileTests
{
    [Fact]
    public async Task The_alert_rules_fire_for_faults_and_for_nothing_else()
    {
        using var promtool = new ChildProcess(
            Prerequisite.Program("promtool"), ["test", "rules", Repository.PathOf("tests/deploy/alerts.test.yml")]);

        Assert.True(await promtool.WaitForExitAsync() == 0, promtool.Log);
    }

    [Fact]
    public void The_image_holds_the_default_model_and_all_name_the_programs_version()
    {
        var (model, version) = (PublishedModel.Default, typeof(EgretConfig).Assembly.GetName().Version!.ToString(3));

        Assert.Contains($"sha256:{model.Sha256} \\\n    {model.Folder}{model.FileName} ", Read("deploy/docker/Dockerfile"));
        Assert.Contains($"appVersion: {version}\n", Read("charts/egret/Chart.yaml"));
        Assert.Contains($"image: egret:{version}\n", Read("deploy/docker/compose.yml"));
        Assert.Empty(ConfigFile.Load(Repository.PathOf("deploy/docker/config/config.yml")).Errors);
    }

    [Theory]
    [InlineData("deploy/docker/Dockerfile", "CMD [")]
    [InlineData("deploy/systemd/egret.service", "ExecStart=")]
    public async Task The_command_starts_on_an_empty_disk_and_stops_cleanly(string file, string start)
    {
        using var root = new TempFolder();
        var port = Loopback.FreePort();
        var line = Read(file).Split('\n').Single(each => each.StartsWith(start, StringComparison.Ordinal));
        var arguments = start == "ExecStart=" ? line.Split(' ')[1..] : JsonSerializer.Deserialize<string[]>(line[4..])!;
        using var egret = new ChildProcess(
            Repository.Egret,
            arguments.Select(each => each.Replace("=/", $"={root.Root}/").Replace("0.0.0.0:8971", $"127.0.0.1:{port}")),
            new Dictionary<string, string?> { ["EGRET_MODELS"] = Prerequisite.Models });

        await Eventually.TrueAsync(() => egret.HasExited || egret.Output.Contains("Sign in as admin", StringComparison.Ordinal));
        await Eventually.TrueAsync(() => egret.HasExited || egret.Errors.Contains("Egret is at", StringComparison.Ordinal));
        Assert.False(egret.HasExited, egret.Log);
        egret.Send(Signal.Term);
        Assert.Equal(0, await egret.WaitForExitAsync());
    }

    [Theory]
    [InlineData("--config=configmap://only-one", null, null, "configmap://NAMESPACE/NAME")]
    [InlineData("--create-config", "EGRET_METRICS_TOKEN", "short", "EGRET_METRICS_TOKEN must have at least 16")]
    [InlineData("--create-config", "EGRET_METRICS_TOKEN_FILE", "/nowhere/token", "EGRET_METRICS_TOKEN_FILE")]
    [InlineData("--create-config", "OTEL_EXPORTER_OTLP_ENDPOINT", "collector:4317", "OTEL_EXPORTER_OTLP_ENDPOINT must be")]
    public async Task A_wrong_setting_is_refused_by_its_name(string option, string? variable, string? value, string message)
    {
        using var root = new TempFolder();
        using var egret = new ChildProcess(
            Repository.Egret,
            ["serve", "--services=recorder", option, $"--data={root.Root}", $"--listen=127.0.0.1:{Loopback.FreePort()}"],
            new Dictionary<string, string?> { ["CONFIG_FILE"] = root.PathOf("config.yml"), [variable ?? "UNUSED"] = value });

        Assert.Equal(1, await egret.WaitForExitAsync());
        Assert.Contains(message, egret.Errors);
    }

    private static string Read(string path) => File.ReadAllText(Repository.PathOf(path));
}
