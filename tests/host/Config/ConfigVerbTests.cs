using System.Text.Json.Nodes;
using SkiaSharp;

namespace Egret.Host.Tests.Config;

public sealed class ConfigVerbTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("birdseye: {}", 0, "config.yml:2: warning: birdseye:")]
    [InlineData("birdsey: {}", 1, "config.yml:2: birdsey: There is no such key here. Did you mean 'birdseye'?")]
    public async Task Check_passes_with_warnings_and_fails_with_errors(string line, int code, string expected)
    {
        var path = folder.Write("config.yml", $"cameras: {{door: a.mp4}}\n{line}");

        using var check = new ChildProcess(
            Repository.Egret, ["config", "check"], new Dictionary<string, string?> { ["CONFIG_FILE"] = path });

        Assert.Equal(code, await check.WaitForExitAsync());
        Assert.Contains(expected, check.Output);
    }

    [Fact]
    public async Task Check_says_how_many_cameras_will_run_and_whether_a_person_would_be_reported()
    {
        var path = folder.Write(
            "config.yml", "record: {motion: {days: 7}}\ncameras: {door: {enabled: false, ffmpeg: {inputs: [a.mp4]}}}");

        var output = await ChildProcess.RunAsync(Repository.Egret, "config", "check", path);

        Assert.Contains("footage: door: Days kept: all footage 0, motion 7, detections 10, alerts 10.\n", output);
        Assert.Contains("alerts: door: A person would not be reported. The camera is turned off.\n", output);
        Assert.EndsWith("is good: 0 of 1 cameras will run, 0 warnings.", output.TrimEnd());
    }

    [Fact]
    public async Task Built_config_is_shown_with_its_password_masked()
    {
        var built = folder.PathOf("config.yml");
        using var build = new ChildProcess(
            Repository.Egret,
            ["config", "build", Repository.PathOf("deploy/gitops"), "--out", built, "--diff"],
            new Dictionary<string, string?> { ["CAMERA_PASSWORD"] = "hunter2" });
        Assert.Equal(0, await build.WaitForExitAsync());
        Assert.Equal("adds driveway\nadds front_door\n", build.Output);

        var shown = JsonNode.Parse(await ChildProcess.RunAsync(Repository.Egret, "config", "show", built))!;

        Assert.Equal("rtsp://*:*@192.0.2.11/main", $"{shown["cameras"]!["driveway"]!["ffmpeg"]!["inputs"]![0]!["path"]}");
    }

    [Fact]
    public async Task Zones_are_numbered_and_drawn()
    {
        using var mask = new SKBitmap(320, 240);
        mask.Erase(SKColors.Black.WithAlpha(200));
        mask.Erase(SKColors.Black, new(200, 20, 301, 121));
        mask.Erase(SKColors.Black, new(20, 100, 121, 201));
        using var png = mask.Encode(SKEncodedImageFormat.Png, 100);
        File.WriteAllBytes(folder.PathOf("mask.png"), png.AsSpan());

        var listed = await ChildProcess.RunAsync(
            Repository.Egret, "zones", folder.PathOf("mask.png"), "--out", folder.PathOf("out.png"));

        Assert.StartsWith("1: zone_1, centred at 70,150\n2: zone_2, centred at 250,70\n", listed);
        using var drawn = SKBitmap.Decode(folder.PathOf("out.png"));
        Assert.Equal(3, new[] { drawn.GetPixel(30, 110), drawn.GetPixel(210, 30), SKColors.Black }.Distinct().Count());
    }
}
