using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Egret.Host.Tests;

/// <summary>The notifier, the gateway and the recorder apart, on PostgreSQL and Redis.</summary>
[Slow]
public sealed class NotifierClusterTests
{
    [Fact]
    public async Task A_standby_sends_what_the_killed_notifier_left_and_switches_and_faults_cross_processes()
    {
        using var broker = await Mosquitto.StartAsync();
        using var folder = new TempFolder();
        using var http = new HttpClient();
        await using var hook = new WebhookServer { Answer = _ => 503 };
        await hook.StartAsync();
        var heard = await broker.ListenAsync("frigate/#");
        using var cluster = await EgretCluster.CreateAsync($$$"""
            auth: {enabled: false}
            restream: {enabled: false}
            detect: {enabled: false}
            mqtt: {host: 127.0.0.1, port: {{{broker.Port}}}}
            notifications:
              cooldown: 0.001
              offline_after: 600
              channels:
                hook: {webhook: {url: '{{{hook.Url}}}'}}
            cameras:
              door: {{{await PatternVideo.MakeAsync(folder, "h264")}}}
            """);
        async Task<string> RingAsync() =>
            $"{(await (await http.PostAsJsonAsync(cluster.UrlOf("/api/events/door/bell/create"), new { sub_label = "Ann" }))
                .Content.ReadFromJsonAsync<JsonNode>())!["event_id"]}";
        List<string> Taken(string key) => [.. hook.Posts.Where(post => post.Status == 200).Select(post => $"{post.Json[key]}")];

        // A file where its folder should be keeps the camera from being recorded.
        File.WriteAllText($"{Directory.CreateDirectory($"{cluster.Volume}/recorder-1/recordings").FullName}/door", "");
        File.WriteAllText(
            $"{Directory.CreateDirectory($"{cluster.Volume}/recorder-1/recordings/keep.marks").FullName}/torn.json", "{");
        await cluster.StartAsync("notifier-1", "notifier-2", "gateway-1", "recorder-1");
        await Eventually.TrueAsync(() => hook.Posts.Any(post => $"{post.Json["type"]}" == "disk_failed"));
        await Eventually.TrueAsync(async () =>
            (await cluster.ReadAsync("/api/system", "gateway-1")).Contains("torn.json cannot be read", StringComparison.Ordinal));
        var stored = await RingAsync();
        await heard.FirstAsync("frigate/reviews", message => message.Text.Contains(stored));
        await Eventually.TrueAsync(async () => (await cluster.ListAsync("/api/notifications/messages")).Count == 2);
        await cluster.StopAsync(await cluster.HolderAsync("notifier", "*"), Signal.Kill);
        var unheard = await RingAsync();
        hook.Answer = _ => 200;

        await hook.TakenAsync(3);
        Assert.Equal(["", stored, unheard], Taken("incident_id"));
        await heard.IsAsync("frigate/door/status/record", "online");
        await broker.PublishAsync("frigate/door/enabled/set", "OFF");
        await Eventually.TrueAsync(async () => JsonNode.Parse(await cluster.ReadAsync("/api/stats", "gateway-1"))!
            ["cameras"]!["door"] is { } door && !(bool)door["online"]! && !(bool)door["enabled"]!);
        Assert.Equal(
            0, (int)JsonNode.Parse(await cluster.ReadAsync("/api/notifications", "gateway-1"))!["channels"]![0]!["waiting"]!);
        (await http.PostAsJsonAsync(cluster.UrlOf($"/api/events/{stored}/sub_label"), new { subLabel = "" }))
            .EnsureSuccessStatusCode();
        Assert.Single(await cluster.ListAsync("/api/events?sub_labels=None&zones=None&sort=score_asc&min_score=0"));
        Assert.Single(await cluster.ListAsync("/api/review?reviewed=0&offset=1"));
        Assert.Single(await cluster.ListAsync("/api/labels"));
    }
}
