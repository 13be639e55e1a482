using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Egret.Cluster.Tests;

/// <summary>Real recorders on one camera. Each test is a story, since its steps build on the footage of those before.</summary>
[Slow]
public sealed class RecordersTests : IAsyncLifetime
{
    private CountedClip clip = null!;
    private RtspServer cameras = null!;
    private EgretCluster cluster = null!;
    private double began;

    public async ValueTask InitializeAsync()
    {
        (clip, cameras) = (await CountedClip.MakeAsync(), await RtspServer.StartAsync());
        await cameras.PublishFileAsync("door", clip.Path);
        cluster = await EgretCluster.CreateAsync(
            $"auth: {{enabled: false}}\nrestream: {{enabled: false}}\ncameras: {{door: '{cameras.UrlOf("door")}'}}");
        await cluster.StartAsync("recorder-1", "gateway-1");
        began = (await cluster.RecordedUntilAsync("door", EgretCluster.Now + 1))[0].Start;
        await cluster.RecordedUntilAsync("door", began + 1);
    }

    [Fact]
    public async Task Footage_is_whole_through_a_handover_the_absence_of_its_recorder_and_a_drain()
    {
        using var exported = await cluster.SendAsync(
            HttpMethod.Post,
            Invariant($"/api/export/door/start/{began}/end/{began + 1}"));
        var export = (string?)(await exported.Content.ReadFromJsonAsync<JsonNode>())!["export_id"];
        await JoinAsync("recorder-2");
        await Eventually.TrueAsync(async () => !(bool)(await cluster.ListAsync("/api/exports"))[0]!["in_progress"]!);
        await cluster.StopAsync("recorder-1");
        var ended = EgretCluster.Now;
        await cluster.RecordedUntilAsync("door", ended + 2);

        var away = Assert.Single(await cluster.ListAsync("/api/door/recordings/unavailable"))!;
        Assert.Equal(("recorder-1", began), ((string?)away["recorder"], (double)away["start_time"]!));
        Assert.Empty(await cluster.ListAsync("/api/door/recordings/gaps"));
        using var refused = await cluster.SendAsync(
            HttpMethod.Get,
            Invariant($"/api/door/start/{began}/end/{began + 1}/clip.mp4"));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, refused.StatusCode);
        Assert.Contains("until the recorder recorder-1 is back", await refused.Content.ReadAsStringAsync());

        await JoinAsync("recorder-1");
        await AssertWholeAsync(Invariant($"/api/door/start/{began}/end/{ended}/clip.mp4"), ended);
        await AssertWholeAsync(Invariant($"/vod/door/start/{began}/end/{ended}/index.m3u8"), ended);

        var (code, log) = await cluster.RunAsync("drain", "recorder-1");
        Assert.True(code == 0, log);
        await cluster.StopAsync("recorder-1");
        Assert.Empty(Directory.GetFiles(Path.Combine(cluster.Volume, "recorder-1"), "*.mp4", SearchOption.AllDirectories));
        Assert.Empty(await cluster.ListAsync("/api/door/recordings/unavailable"));
        await AssertWholeAsync(Invariant($"/api/door/start/{began}/end/{ended}/clip.mp4"), ended);
        await AssertWholeAsync($"/exports/{export}.mp4", began + 1);
    }

    [Fact]
    public async Task A_killed_recorder_leaves_a_gap_with_its_cause_and_needs_no_database_to_start()
    {
        cluster.Variables["EGRET_SHARED_VOLUME"] = cluster.Volume;
        await JoinAsync("recorder-2");
        await cluster.StopAsync("recorder-1", Signal.Kill);
        var killed = EgretCluster.Now;
        var files = await cluster.RecordedUntilAsync("door", killed + 1);

        // On a shared volume, the dead recorder's footage still plays.
        Assert.Equal(began, files[0].Start);
        Assert.Empty(await cluster.ListAsync("/api/door/recordings/unavailable"));
        await AssertWholeAsync(Invariant($"/api/door/start/{began}/end/{began + 1}/clip.mp4"), began + 1);
        var gap = Assert.Single(await cluster.ListAsync("/api/door/recordings/gaps"))!;
        Assert.Equal("egret_stopped", (string?)gap["cause"]);
        Assert.Equal(files.Where(file => file.Start < killed).Max(file => file.End), (double)gap["start_time"]!, 0.01);
        Assert.Equal(files.First(file => file.Start > killed).Start, (double)gap["end_time"]!, 0.01);

        await cluster.Postgres.StopAsync();
        await cluster.Redis.StopAsync();
        await cluster.StartAsync("recorder-2");
        var folder = new DirectoryInfo(Path.Combine(cluster.Volume, "recorder-2"));
        var restarted = DateTime.UtcNow;
        await Eventually.TrueAsync(() => folder.GetFiles("*.mp4", SearchOption.AllDirectories)
            .Any(file => file.LastWriteTimeUtc > restarted.AddSeconds(3)));

        await cluster.Postgres.StartAgainAsync();
        await cluster.RecordedUntilAsync("door", EgretCluster.Now);
    }

    public ValueTask DisposeAsync()
    {
        TestContext.Current.TestOutputHelper?.WriteLine(cluster?.Log ?? "");
        cluster?.Dispose();
        cameras?.Dispose();
        return default;
    }

    private async Task JoinAsync(string name)
    {
        await cluster.StartAsync(name);
        await Eventually.TrueAsync(() => cluster[name].Log.Contains("In the cluster", StringComparison.Ordinal));
        await Eventually.TrueAsync(async () => (await cluster.ListAsync("/api/cluster"))
            .Any(node => (string?)node!["name"] == name && (string?)node["state"] == "active"));
        // The others hear of it at their next heartbeat, and have acted on that by the one after.
        for (var beats = 0; beats < 2; beats++)
        {
            var query = $"SELECT bool_and(seen_at > '{await cluster.Postgres.AskAsync("SELECT now()")}') FROM nodes";
            await Eventually.TrueAsync(async () => await cluster.Postgres.AskAsync(query) == "t");
        }
    }

    private async Task AssertWholeAsync(string path, double ended)
    {
        await Eventually.TrueAsync(async () => (await cluster.ListAsync("/api/door/recordings/unavailable")).Count == 0);
        var hashes = await CountedClip.HashesAsync(cluster.UrlOf(path));

        Assert.Equal((0, 0), clip.Count(hashes));
        Assert.Equal((ended - began) * CountedClip.Fps, hashes.Count, tolerance: 3);
    }
}
