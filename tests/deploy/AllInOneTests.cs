using System.Net;
using Egret.Deploy.Tests.Kube;
using Egret.Deploy.Tests.Observability;
using k8s;

namespace Egret.Deploy.Tests;

[Slow]
public sealed class AllInOneTests(ApiServer server)
{
    [Fact]
    public async Task With_no_values_it_starts_empty_takes_a_camera_from_its_volume_and_reports_on_both_processes()
    {
        using var release = await Release.PrepareAsync(server);
        using var node = new Node(release);
        await release.ApplyAsync();
        await node.StartAsync("egret-0");
        using var viewer = new Viewer(node.Pods["egret-0"]);
        await viewer.SignInAsync(release);
        Assert.Empty((await viewer.GetAsync("/api/config"))["cameras"]!.AsObject());
        await File.WriteAllTextAsync($"{node.Pods["egret-0"].Root}/data/config.yml", await Viewer.ConfigAsync());
        await Eventually.TrueAsync(async () => (await viewer.GetAsync("/api/config"))["cameras"]!["door"] is not null);

        // The new pod finds the config and the session on the volume.
        await using var collector = await Collector.StartAsync(grpc: false);
        await release.ApplyAsync($$"""
            monitoring: {otlpEndpoint: "{{collector.Url}}"}
            common:
              env:
                - {name: OTEL_EXPORTER_OTLP_PROTOCOL, value: http/protobuf}
                - {name: OTEL_METRIC_EXPORT_INTERVAL, value: "1000"}
                - {name: OTEL_BSP_SCHEDULE_DELAY, value: "500"}
            """);
        await node.StartAsync("egret-0");
        var pod = node.Pods["egret-0"];

        Assert.Equal("door", (string?)(await viewer.PersonAsync())["camera"]);
        await Eventually.TrueAsync(() => collector.HasAlertWith(
            "egret-worker:frame > egret-worker:detect > egret-worker:inference",
            "egret-worker:frame > egret:track > egret:send"));
        await Eventually.TrueAsync(() => collector.Metrics.Keys.ToHashSet().IsSupersetOf([
            ("egret", "egret.camera.online"), ("egret", "egret.recorder.written"), ("egret-worker", "egret.decoder.asleep")]));
        await Eventually.TrueAsync(
            () => collector.Logs.Any(entry => entry.Text.StartsWith("Egret is at", StringComparison.Ordinal)));

        var secrets = await release.SecretAsync();
        using var scraper = new HttpClient();
        Assert.Equal(HttpStatusCode.Unauthorized, (await scraper.GetAsync(pod.Url("/metrics"))).StatusCode);
        scraper.DefaultRequestHeaders.Authorization = new("Bearer", secrets["metrics-token"]);
        Assert.Equal(HttpStatusCode.Unauthorized, (await scraper.GetAsync(pod.Url("/api/events"))).StatusCode);
        var metrics = await scraper.GetStringAsync(pod.Url("/metrics"));
        Assert.Matches("""egret_decoder_frames_analysed_total\{camera="door"\} [1-9]""", metrics);
        Assert.Equal(2, metrics.Split("\negret_process_memory_bytes{").Length - 1);
        await File.WriteAllTextAsync($"{pod.Root}/metrics.txt", metrics);
        using var lint = new ChildProcess(
            "sh", ["-c", "exec \"$0\" check metrics <\"$1\"", Prerequisite.Program("promtool"), $"{pod.Root}/metrics.txt"]);
        await lint.WaitForExitAsync();
        // That name is in users' dashboards.
        Assert.Equal("egret_camera_bits_per_second use base unit \"bytes\" instead of \"bits\"", lint.Log.Trim());
        Assert.All(secrets.Values, secret => Assert.DoesNotContain(secret, node.Logs + metrics));
    }

    [Fact]
    public async Task A_commit_reaches_the_recorder_through_the_gitops_pod_and_survives_an_upgrade()
    {
        using var repository = new TempFolder();
        async Task CommitAsync(string camera)
        {
            repository.Write(
                $"cameras/{camera}.yml",
                $"camera: {{name: {camera}, rtsp_url: 'rtsp://me:{{{{ CAMERA_PASSWORD }}}}@127.0.0.1:{Loopback.FreePort()}/a'}}");
            string[] git = ["-C", repository.Root, "-c", "user.name=test", "-c", "user.email=test@example.com"];
            foreach (var command in (string[][])[["init", "--quiet"], ["add", "."], ["commit", "--message", camera]])
                await ChildProcess.RunAsync(Prerequisite.Program("git"), [.. git, .. command]);
        }

        using var release = await Release.PrepareAsync(server);
        using var node = new Node(release);
        await release.Client.CoreV1.CreateNamespacedSecretAsync(
            new()
            {
                Metadata = new() { Name = "site" },
                StringData = new Dictionary<string, string> { ["CAMERA_PASSWORD"] = "hunter2" },
            },
            release.Namespace);
        var values = $$"""
            gitops:
              enabled: true
              url: file://{{repository.Root}}
              intervalSeconds: 1
              variablesSecret: site
              secretVariables: [CAMERA_*]
            """;
        await release.ApplyAsync(values);
        await CommitAsync("door");
        await node.StartAsync("egret-gitops-0");
        await Eventually.TrueAsync(async () => (await release.SecretAsync("egret-built")).Count > 0);
        await node.StartAsync("egret-0");
        using var viewer = new Viewer(node.Pods["egret-0"]);
        await viewer.SignInAsync(release);

        await release.ApplyAsync(values + "\nservice: {port: 80}");
        Assert.Equal("hunter2", (await release.SecretAsync("egret-built"))["FRIGATE_CAMERA_PASSWORD"]);
        await CommitAsync("yard");

        await Eventually.TrueAsync(async () => (await viewer.GetAsync("/api/config"))["cameras"]!.AsObject().Count == 2);
        Assert.DoesNotContain("hunter2", node.Logs);
    }
}
