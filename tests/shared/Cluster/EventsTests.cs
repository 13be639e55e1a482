using System.Text.Json.Nodes;

namespace Egret.Cluster.Tests;

[Slow]
public sealed class EventsTests
{
    [Fact]
    public async Task A_visit_is_one_event_and_one_alert_though_its_tracker_is_killed_meanwhile()
    {
        using var cluster = await EgretCluster.CreateAsync(ConfigOf(await Stage.LongVisitAsync()));
        await cluster.StartAsync("detector-1", "decoder-1", "tracker-1", "tracker-2", "gateway-1");
        await cluster.SharedAsync(1, "tracker-1", "tracker-2");
        // The film starts with its recorder, and does not wait for the model.
        await Eventually.TrueAsync(() => cluster["detector-1"].Log.Contains("Detecting with", StringComparison.Ordinal));
        await cluster.SharedAsync(1, "decoder-1");
        await cluster.StartAsync("recorder-1");

        var evt = await Eventually.FindAsync(async () =>
            (await cluster.ListAsync("/api/events?in_progress=1")).FirstOrDefault());
        var first = await cluster.HolderAsync("tracker", "door");
        await cluster.StopAsync(first, Signal.Kill);
        var events = await Eventually.FindAsync(async () => await cluster.ListAsync("/api/events?sort=date_asc") is var all
            && all[0]!["end_time"] is not null ? all : null);

        var (start, end) = ((double)evt["start_time"]!, (double)events[0]!["end_time"]!);
        Assert.NotEqual(first, await cluster.HolderAsync("tracker", "door"));
        Assert.Equal((string?)evt["id"], (string?)events[0]!["id"]);
        Assert.True(end - start > 12, $"{events}{cluster.Log}");
        // The other visitor came and went while no tracker had the camera.
        Assert.Equal(2, events.Count(each => (double)each!["start_time"]! < end));
        Assert.Single(await cluster.ListAsync("/api/review"), each => (double)each!["start_time"]! < end);
        using var picture = await cluster.SendAsync(HttpMethod.Get, $"/api/events/{evt["id"]}/snapshot.jpg");
        Assert.Equal("image/jpeg", picture.Content.Headers.ContentType?.MediaType);
    }

    [Fact]
    public async Task An_installation_moves_to_a_cluster_with_its_events_pictures_and_footage()
    {
        using var cluster = await EgretCluster.CreateAsync(
            "auth: {enabled: false}\nrestream: {enabled: false}\nsnapshots: {retain: {default: 9999}}\ncameras: {}");
        var data = Path.Combine(Directory.CreateDirectory(cluster.Volume).FullName, "recorder-1");
        await ChildProcess.RunAsync("cp", "-r", Repository.PathOf("tests/host/Playback/data/0.1.0"), data);

        var (first, again) = (
            await cluster.RunAsync("migrate", "--data", data),
            await cluster.RunAsync("migrate", "--data", data));
        await cluster.StartAsync("recorder-1", "gateway-1");

        Assert.Contains("events: 1 rows added", first.Log);
        Assert.Equal(0, again.Code);
        Assert.DoesNotContain("rows added", again.Log);
        var evt = (JsonObject)Assert.Single(await cluster.ListAsync("/api/events"))!;
        Assert.True((bool)evt["retain_indefinitely"]!);
        foreach (var file in (string[])["thumbnail.jpg", "snapshot.jpg", "clip.mp4"])
        {
            await Eventually.TrueAsync(async () =>
                (await cluster.SendAsync(HttpMethod.Get, $"/api/events/{evt["id"]}/{file}")).IsSuccessStatusCode);
        }

        await Eventually.TrueAsync(async () => await cluster.Postgres.AskAsync("SELECT id FROM keep_marks") == $"{evt["id"]}");
        await Eventually.TrueAsync(async () =>
            await cluster.Postgres.AskAsync("SELECT recorder, listed FROM volumes") == "recorder-1|1");
    }

    private static string ConfigOf(string clip) =>
        $"auth: {{enabled: false}}\nrestream: {{enabled: false}}\ncameras: {{door: '{clip}'}}";
}
