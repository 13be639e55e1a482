using System.Text;
using Egret.Config;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using OpenTelemetry;
using OpenTelemetry.Metrics;

namespace Egret.Telemetry;

/// <summary>This process's metrics, and its children's, as Prometheus text. Counting begins when this is made.</summary>
public sealed class MetricsText : IDisposable
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    private readonly IEnumerable<IMetricsRefresher> refreshers;
    private readonly IEnumerable<IChildMetrics> children;
    private readonly MeterProvider meters;
    private readonly RequestDelegate scrape;

    public MetricsText(
        LiveConfig config,
        IEnumerable<IMetricsRefresher> refreshers,
        IEnumerable<IChildMetrics> children,
        IServiceProvider services)
    {
        (this.refreshers, this.children) = (refreshers, children);
        meters = Sdk.CreateMeterProviderBuilder()
            .AddEgretMeters(config)
            .AddPrometheusExporter(exporter =>
            {
                exporter.ScrapeResponseCacheDurationMilliseconds = 0;
                exporter.ScopeInfoEnabled = false;
                exporter.TargetInfoEnabled = false;
            })
            .Build();
        // The exporter offers its text only as a web page.
        scrape = new ApplicationBuilder(services)
            .UseOpenTelemetryPrometheusScrapingEndpoint(meters, _ => true, null, null, null)
            .Build();
    }

    public async Task<string> ReadAsync(CancellationToken ct)
    {
        var others = Task.WhenAll(children.Select(child => child.ReadAsync(ct)));
        await Task.WhenAll(refreshers.Select(refresher => refresher.RefreshAsync(ct)));
        using var body = new MemoryStream();
        await scrape(new DefaultHttpContext { Response = { Body = body } });
        return Merge([Encoding.UTF8.GetString(body.GetBuffer(), 0, (int)body.Length), .. await others]);
    }

    public void Dispose() => meters.Dispose();

    /// <summary>The format wants a metric's lines together, under one heading, whichever process they come from.</summary>
    private static string Merge(IEnumerable<string> pages)
    {
        OrderedDictionary<string, List<string>> metrics = [];
        HashSet<(string Kind, string Name)> headings = [];
        List<string> lines = [];
        foreach (var line in pages.SelectMany(page => page.Split('\n', StringSplitOptions.RemoveEmptyEntries)))
        {
            if (!line.StartsWith('#'))
            {
                lines.Add(line);
            }
            else if (line.Split(' ', 4) is [_, ("HELP" or "TYPE") and var kind, var name, ..])
            {
                metrics.TryAdd(name, []);
                lines = metrics[name];
                if (headings.Add((kind, name)))
                    lines.Add(line);
            }
        }

        return string.Join('\n', metrics.Values.SelectMany(each => each).Append(""));
    }
}
