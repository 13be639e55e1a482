using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Egret.Deploy.Tests.Kube;
using Egret.Deploy.Tests.Observability;

namespace Egret.Deploy.Tests;

[Slow]
public sealed partial class DistributedTests(ApiServer server)
{
    private static readonly string[] Services = ["recorder", "decoder", "detector", "tracker", "notifier", "gateway"];

    [Fact]
    public async Task The_pods_find_each_other_and_an_event_comes_out_with_its_trace_and_every_query_of_the_dashboard()
    {
        using var release = await Release.PrepareAsync(server);
        await using var collector = await Collector.StartAsync(grpc: true);
        using var node = new Node(release);
        var values = $$"""
            mode: distributed
            persistence: {shared: true}
            internalTls: {enabled: true}
            monitoring: {otlpEndpoint: "{{collector.Url}}"}
            common: {env: [{name: OTEL_BSP_SCHEDULE_DELAY, value: "500"}]}
            """;
        await release.ApplyAsync(values);
        using var postgres = await StandInForImageAsync(release, node);
        await node.StartAsync(["egret-redis-0", .. Services.Select(service => $"egret-{service}-0")]);
        var pods = Services.Select(service => node.Pods[$"egret-{service}-0"]).ToList();
        using var prometheus = new Prometheus(
            pods.Select(pod => pod.Url("/").Authority), (await release.SecretAsync())["metrics-token"]);
        using var viewer = new Viewer(node.Pods["egret-gateway-0"]);
        await viewer.SignInAsync(release);

        await release.ApplyAsync($"{values}\nconfig: {{inline: {JsonSerializer.Serialize(await Viewer.ConfigAsync())}}}");

        Assert.Equal("door", (string?)(await viewer.PersonAsync())["camera"]);
        await Eventually.TrueAsync(() => Directory.Exists($"{pods[0].Root}/data/egret-recorder-0/recordings/door"));
        await Eventually.TrueAsync(() => collector.HasAlertWith(
            "egret-decoder:frame > egret-decoder:detect > egret-detector:inference",
            "egret-decoder:frame > egret-tracker:track > egret-notifier:send",
            "egret-decoder:frame > egret-tracker:track > egret-notifier:announce"));

        await prometheus.ValuesAsync($"sum(up) == {Services.Length}");
        var dashboard = JsonNode.Parse(await File.ReadAllTextAsync(Repository.PathOf("deploy/grafana/dashboard.json")))!;
        Dictionary<string, double> shown = [];
        foreach (var panel in dashboard["panels"]!.AsArray().Where(panel => panel!["targets"] is not null))
        {
            var query = (string)panel!["targets"]!.AsArray().Single()!["expr"]!;
            shown[(string)panel["title"]!] = (await prometheus.ValuesAsync(AsGrafanaSends(query))).Max();
        }

        Assert.All(shown, panel => Assert.True(panel.Value >= 0, panel.Key));
        Assert.Equal((1, 0, 0), (shown["Cameras online"], shown["Cameras offline"], shown["Config errors"]));
        Assert.All(
            ["Frames in", "Written to disk", "Frames analysed", "Inference time", "Alert delay", "Leases held", "Memory"],
            title => Assert.True(shown[title] > 0, title));
        // The variables' queries, and the rules, name no metric that Egret lacks. Only a fault makes the one left out.
        var rules = await File.ReadAllTextAsync(Repository.PathOf("deploy/prometheus/alerts.yml"));
        var named = MetricName().Matches(dashboard["templating"] + rules);
        foreach (var metric in named.Select(found => found.Value).Except(["egret_bus_set_aside_total"]))
            await prometheus.ValuesAsync(metric);

        // With both servers gone, no pod is restarted or taken out of service, and all can still be scraped.
        node.Pods["egret-redis-0"].Process.Dispose();
        await postgres.StopAsync();
        using var stranger = new HttpClient();
        foreach (var pod in pods)
        {
            await Eventually.TrueAsync(async () =>
                (await stranger.GetStringAsync(pod.Url("/healthz"))).Contains("degraded", StringComparison.Ordinal));
            Assert.Equal(HttpStatusCode.OK, (await stranger.GetAsync(pod.Url("/livez"))).StatusCode);
            Assert.Equal(HttpStatusCode.OK, (await stranger.GetAsync(pod.Url("/readyz"))).StatusCode);
            Assert.Equal(HttpStatusCode.Unauthorized, (await stranger.GetAsync(pod.Url("/metrics"))).StatusCode);
        }

        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        await prometheus.ValuesAsync($"count(up == 1 and timestamp(up) > {now}) == {Services.Length}");
    }

    private static string AsGrafanaSends(string query) =>
        query.Replace("$namespace", ".*").Replace("$camera", "door").Replace("$__rate_interval", "1m");

    /// <summary>A server with the user and the database that the official image would make of the pod's variables.</summary>
    private static async Task<PostgresServer> StandInForImageAsync(Release release, Node node)
    {
        var variables = await node.VariablesOfAsync((await release.PodsAsync())["egret-postgres-0"]);
        Assert.Equal(("egret", "egret"), (variables["POSTGRES_USER"], variables["POSTGRES_DB"]));
        var postgres = await PostgresServer.StartAsync(password: variables["POSTGRES_PASSWORD"]);
        node.Endpoints["egret-postgres:5432"] = $"127.0.0.1:{postgres.Port}";
        return postgres;
    }

    [GeneratedRegex(@"\begret_\w+")]
    private static partial Regex MetricName();
}
