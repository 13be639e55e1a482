using Egret.Testing.Archive;

namespace Egret.Host.Tests.Config;

[Slow]
public sealed class LiveEditTests
{
    [Fact]
    public async Task Edits_good_and_bad_cost_the_other_camera_no_frame()
    {
        using var folder = new TempFolder();
        var film = folder.PathOf("film.mp4");
        await ChildProcess.RunAsync(
            Prerequisite.Program("ffmpeg"),
            [.. "-v error -f lavfi -i testsrc=s=320x240:r=10:d=4 -c:v libx264 -preset ultrafast -g 10 -pix_fmt yuv420p".Split(
                ' '), film]);
        using var rtsp = await RtspServer.StartAsync();
        await rtsp.PublishFileAsync("door", film);
        string Config(string outline, string more = "") => $$"""
            auth: {enabled: false}
            restream: {enabled: false}
            motion: {enabled: false}
            cameras:
              door:
                ffmpeg: {inputs: ['{{rtsp.UrlOf("door")}}']}
                zones:
                  step: {coordinates: '{{outline}}'}
              {{more}}

            """;
        using var egret = await EgretServer.StartAsync(Config("0,0,1,0,1,1"));
        var start = (await RecordedAsync(egret, "door", 0)).Start;

        await EditAsync(egret, Config("0,0,1,0,0,1"), "updates door (zones)");
        Assert.Equal(
            "0,0,1,0,0,1", $"{(await egret.GetJsonAsync("/api/config"))["cameras"]!["door"]!["zones"]!["step"]!["coordinates"]}");

        await EditAsync(egret, Config("0,0,1"), "config.yml:8: cameras.door.zones.step.coordinates: Expected an outline");
        var status = await egret.GetJsonAsync("/api/config/status");
        Assert.False((bool)status["valid"]!);
        Assert.Contains("config.yml:8:", $"{status["errors"]![0]}");
        await Eventually.TrueAsync(async () =>
            (await egret.Http.GetStringAsync("/metrics")).Split('\n')
                .Any(line => line.StartsWith("egret_config_errors", StringComparison.Ordinal) && line.Split(' ')[1] == "1"));

        await EditAsync(egret, Config("0,0,1,0,0,1", $"yard: {film}"), "adds yard");
        Assert.True((bool)(await egret.GetJsonAsync("/api/config/status"))["valid"]!);
        var end = (await RecordedAsync(egret, "yard", 0)).End;
        await RecordedAsync(egret, "door", end);

        var clip = folder.PathOf("clip.mp4");
        await File.WriteAllBytesAsync(clip, await egret.Http.GetByteArrayAsync($"/api/door/start/{start}/end/{end}/clip.mp4"));
        var frames = (await Player.PlayAsync(clip)).Frames;
        Assert.InRange(frames.Count, ((end - start) * 10) - 2, ((end - start) * 10) + 12);
        Assert.All(frames.Zip(frames.Skip(1)), pair => Assert.InRange(pair.Second.Seconds - pair.First.Seconds, 0.05, 0.15));
        Assert.Single(rtsp.Process.Log.Split('\n'), line => line.Contains("is reading from path 'door'"));
    }

    private static async Task EditAsync(EgretServer egret, string config, string logged)
    {
        await File.WriteAllTextAsync(egret.ConfigPath, config);
        await Eventually.TrueAsync(() => egret.Process.Log.Contains(logged), logged);
    }

    private static async Task<(double Start, double End)> RecordedAsync(EgretServer egret, string camera, double beyond)
    {
        var files = await Eventually.FindAsync(async () =>
            (await egret.GetJsonAsync($"/api/{camera}/recordings")).AsArray() is { Count: > 0 } listed
            && listed.Max(file => (double)file!["end_time"]!) > beyond ? listed : null);
        return (files.Min(file => (double)file!["start_time"]!), files.Max(file => (double)file!["end_time"]!));
    }
}
