using Egret.Config;
using Egret.Os;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Egret.Telemetry;

public static class TelemetryRegistration
{
    /// <summary>Measures the process, and sends over OTLP whatever the <c>OTEL_*</c> variables ask for.</summary>
    /// <param name="name">The process's <c>service.name</c>, unless the variables give one.</param>
    /// <param name="services">The services that run in it.</param>
    public static void AddTelemetry(
        this IHostApplicationBuilder builder, string name, IEnumerable<string> services, LiveConfig config)
    {
        builder.Services.AddHostedService(_ => new ProcessMetrics(string.Join(',', services)));
        var (traces, metrics, logs) = (OtlpSignal.Find("TRACES"), OtlpSignal.Find("METRICS"), OtlpSignal.Find("LOGS"));
        if ((traces ?? metrics ?? logs) is null)
            return;

        // The library reads its variables from the host's settings, which hold nothing else of the environment.
        builder.Configuration.AddInMemoryCollection(new ConfigurationBuilder().AddEnvironmentVariables().Build().AsEnumerable()
            .Where(variable => variable.Key.StartsWith("OTEL_", StringComparison.Ordinal)));
        var telemetry = builder.Services.AddOpenTelemetry().ConfigureResource(resource => resource
            .AddService(
                name,
                serviceVersion: typeof(TelemetryRegistration).Assembly.GetName().Version!.ToString(3),
                serviceInstanceId: $"{Environment.GetEnvironmentVariable("EGRET_NODE") ?? Environment.MachineName}/{name}")
            .AddEnvironmentVariableDetector());
        if (traces is not null)
            telemetry.WithTracing(tracing => tracing.AddSource("Egret*").AddOtlpExporter(traces.Configure));
        if (logs is not null)
            telemetry.WithLogging(logging => logging.AddOtlpExporter(logs.Configure), log => log.IncludeFormattedMessage = true);
        if (metrics is not null)
        {
            telemetry.WithMetrics(meters => meters.AddEgretMeters(config).AddOtlpExporter(metrics.Configure));
            builder.Services.AddHostedService<RefreshLoop>();
        }
    }

    /// <summary>Keeps fetched figures fresh for an exporter, which gives no notice before it collects.</summary>
    private sealed class RefreshLoop(IEnumerable<IMetricsRefresher> refreshers, TimeProvider clock) : BackgroundService
    {
        // A figure that cannot be fetched stays as it was, and health says why.
        protected override Task ExecuteAsync(CancellationToken stoppingToken) => clock.RepeatAsync(
            TimeSpan.FromSeconds(10),
            ct => Task.WhenAll(refreshers.Select(each => each.RefreshAsync(ct))),
            failed: _ => { },
            stoppingToken);
    }
}
