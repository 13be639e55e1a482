using System.Text.Json.Nodes;
using Egret.Contracts;
using Egret.Events;
using Egret.Testing.Archive;

namespace Egret.Host.Tests.Playback;

[Slow]
public sealed class LiveRecordingTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public async Task Footage_survives_a_kill_and_a_stop_and_plays_across_both()
    {
        using var egret = await StartAsync();
        await RecordAsync(egret, runs: 1);
        await egret.RestartAsync();
        await RecordAsync(egret, runs: 2);
        Assert.Contains("Only checking", await ChildProcess.RunAsync(Repository.Egret, "doctor", "--data", egret.Data));
        egret.Process.Send(Signal.Term);
        Assert.Equal(0, await egret.Process.WaitForExitAsync());
        Assert.Contains("agree", await ChildProcess.RunAsync(Repository.Egret, "doctor", "--check", "--data", egret.Data));

        var files = Directory.GetFiles(egret.Data, "*.mp4", SearchOption.AllDirectories);
        var frames = (await Task.WhenAll(files.Select(Player.PlayAsync))).Sum(played => played.Frames.Count);
        File.Delete(Path.Combine(egret.Data, "recordings.db"));
        var report = await ChildProcess.RunAsync(Repository.Egret, "doctor", "--data", egret.Data);
        Assert.Contains($"files: {files.Length}\n", report);
        Assert.DoesNotContain("cut short", report);

        await egret.RestartAsync();
        var start = (double)(await RecordAsync(egret, runs: 3))[0]!["start_time"]!;
        var gaps = (await egret.GetJsonAsync("/api/door/recordings/gaps")).AsArray();
        Assert.Equal(["egret_stopped", "egret_stopped"], gaps.Select(gap => (string?)gap!["cause"]));
        var clip = $"{egret.Http.BaseAddress}api/door/start/{start}/end/{gaps[1]!["end_time"]}/clip.mp4";
        Assert.Equal(frames, (await Player.PlayAsync(clip)).Frames.Count);
    }

    [Fact]
    public async Task The_ranges_of_an_open_events_clip_are_of_one_file_while_it_grows()
    {
        const string Clip = "/api/events/open/clip.mp4";
        using var egret = await StartAsync();
        var start = (double)(await RecordAsync(egret, runs: 1))[0]!["start_time"]!;
        using (var recorder = new TestRecorder(egret.Data))
        {
            await recorder.Get<EventArchive>().ImportAsync(
                new Event { Id = "open", Camera = "door", StartUs = Microseconds.FromSeconds(start) }, default);
        }

        var first = await egret.Http.GetByteArrayAsync(Clip);
        await Eventually.TrueAsync(
            async () => (await egret.Http.GetByteArrayAsync($"{Clip}?other=viewer")).Length > first.Length);
        using var rest = new HttpRequestMessage(HttpMethod.Get, Clip) { Headers = { Range = new(100, null) } };

        Assert.Equal(first[100..], await (await egret.Http.SendAsync(rest)).Content.ReadAsByteArrayAsync());
        Assert.True((await egret.Http.GetByteArrayAsync(Clip)).Length > first.Length);
    }

    [Fact]
    public async Task Recording_goes_on_with_both_databases_unusable()
    {
        Directory.CreateDirectory(folder.PathOf("data/egret.db"));
        Directory.CreateDirectory(folder.PathOf("data/recordings.db"));
        using var egret = await StartAsync();

        await Eventually.TrueAsync(() => Directory.GetFiles(egret.Data, "*.mp4", SearchOption.AllDirectories).Length > 0
            && egret.Process.Log.Contains("index of recordings is behind", StringComparison.Ordinal));
        Assert.Equal(503, (int)(await egret.Http.GetAsync("/api/door/recordings")).StatusCode);

        Directory.Delete(folder.PathOf("data/recordings.db"));
        await RecordAsync(egret, runs: 1);
    }

    public void Dispose() => folder.Dispose();

    /// <summary>Waits until the latest of this many runs is three seconds long.</summary>
    private static Task<JsonArray> RecordAsync(EgretServer egret, int runs) => Eventually.FindAsync(async () =>
    {
        var files = (await egret.GetJsonAsync("/api/door/recordings")).AsArray();
        var byRun = files.GroupBy(file => ((string)file!["id"]!)[^6..]).ToList();
        return byRun.Count >= runs && byRun[^1].Sum(file => (double)file!["duration"]!) >= 3 ? files : null;
    });

    private async Task<EgretServer> StartAsync()
    {
        var video = folder.PathOf("camera.mp4");
        await ChildProcess.RunAsync(
            Prerequisite.Program("ffmpeg"),
            [.. $"-v error -f lavfi -i testsrc2=s=160x120:r=10 -t 60 {TestClip.H264}".Split(' '), video]);
        return await EgretServer.StartAsync(
            $$"""
            auth: {enabled: false}
            restream: {enabled: false}
            detect: {enabled: false}
            cameras:
              door: {ffmpeg: {inputs: [{path: '{{video}}'}]} }
            """,
            folder.PathOf("data"));
    }
}
