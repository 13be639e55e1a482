using Egret.Contracts;
using Egret.Testing.Archive;
using static System.FormattableString;

namespace Egret.Cluster.Tests;

[Slow]
public sealed class RetentionTests
{
    [Fact]
    public async Task Each_recorder_plays_past_its_damage_and_one_confirmation_releases_what_all_hold()
    {
        using var cluster = await EgretCluster.CreateAsync("""
            auth: {enabled: false}
            restream: {enabled: false}
            record: {continuous: {days: 2}}
            cameras: {door: {enabled: false, ffmpeg: {inputs: ['rtsp://127.0.0.1:9/door']}}}
            """);
        // Two minutes on each, from before the upgrade. Whichever recorder is asked, one damaged file is another's.
        var began = Math.Floor((EgretCluster.Now / 3600) - 72) * 3600;
        foreach (var (name, start) in ((string, double)[])[("recorder-1", began), ("recorder-2", began + 120)])
        {
            using var recorder = new TestRecorder(Path.Combine(cluster.Volume, name), nowUs: Microseconds.FromSeconds(began));
            recorder.Record(await TestClip.MakeAsync(), Microseconds.FromSeconds(start), 120);
            await recorder.IndexAsync();
        }

        string[] Files() => [.. Directory.GetFiles(cluster.Volume, "*.mp4", SearchOption.AllDirectories).Order()];
        await cluster.StartAsync("recorder-1", "recorder-2", "gateway-1");
        var range = Invariant($"?after={began}&before={began + 240}");
        async Task<int> CountAsync(string path)
        {
            using var reply = await cluster.SendAsync(HttpMethod.Get, path);
            return reply.IsSuccessStatusCode ? (await cluster.ListAsync(path)).Count : -1;
        }

        await Eventually.TrueAsync(async () =>
            await CountAsync($"/api/door/recordings{range}") == 4 && await CountAsync("/api/system/held") == 2);
        foreach (var path in (string[])[Files()[1], Files()[2]])
        {
            var bytes = await File.ReadAllBytesAsync(path);
            bytes.AsSpan(bytes.Length / 2, bytes.Length / 10).Clear();
            await File.WriteAllBytesAsync(path, bytes);
        }

        var played = await Player.PlayAsync(cluster.UrlOf(Invariant($"/api/door/start/{began}/end/{began + 240}/clip.mp4")));
        var gaps = await Eventually.FindAsync(async () => (await cluster.ListAsync($"/api/door/recordings/gaps{range}"))
            .Where(gap => (string?)gap!["cause"] == "footage_damaged").ToList() is [_, _] found ? found : null);
        var lost = gaps.Sum(gap => (double)gap!["end_time"]! - (double)gap["start_time"]!);
        Assert.InRange(lost, 12, 20);
        Assert.Equal(Math.Round((240 - lost) * TestClip.Fps), played.Frames.Count);

        var id = Assert.Single((await cluster.ListAsync("/api/system/held")).Select(held => $"{held!["id"]}").Distinct());
        Assert.Equal(4, Files().Length);
        (await cluster.SendAsync(HttpMethod.Post, $"/api/system/held/{id}/confirm")).EnsureSuccessStatusCode();
        await Eventually.TrueAsync(() => Files() is []);
    }
}
