using Egret.Deploy.Tests.Observability;

namespace Egret.Deploy.Tests;

public sealed class OtlpTests
{
    [Fact]
    public async Task A_signal_has_its_own_endpoint_or_is_left_out_and_no_password_is_sent()
    {
        await using var shared = await Collector.StartAsync(grpc: true);
        await using var own = await Collector.StartAsync(grpc: false);
        using var folder = new TempFolder();
        var config = folder.Write("config.yml", $"cameras: {{door: 'rtsp://me:hunter2@127.0.0.1:{Loopback.FreePort()}/a'}}");
        using var egret = new ChildProcess(
            Repository.Egret,
            ["serve", "--services=recorder", "-c", config, $"--data={folder.Root}", $"--listen=127.0.0.1:{Loopback.FreePort()}"],
            new Dictionary<string, string?>
            {
                ["OTEL_SERVICE_NAME"] = "garage",
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = shared.Url,
                ["OTEL_EXPORTER_OTLP_LOGS_ENDPOINT"] = $"{own.Url}/v1/logs",
                ["OTEL_EXPORTER_OTLP_LOGS_PROTOCOL"] = "http/protobuf",
                ["OTEL_METRICS_EXPORTER"] = "none",
                ["OTEL_METRIC_EXPORT_INTERVAL"] = "100",
                ["OTEL_BLRP_SCHEDULE_DELAY"] = "100",
            });

        await Eventually.TrueAsync(() => own.Logs.Any(entry => entry.Text.StartsWith("door:", StringComparison.Ordinal)));
        egret.Send(Signal.Term);
        await egret.WaitForExitAsync();

        Assert.All(own.Logs, entry => Assert.Equal(("garage", false), (entry.Service, entry.Text.Contains("hunter2"))));
        Assert.Empty(shared.Logs);
        Assert.Empty(shared.Metrics);
    }
}
