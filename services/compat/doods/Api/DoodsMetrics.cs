using System.Diagnostics.Metrics;
using Egret.Telemetry;
using Microsoft.AspNetCore.Http;

namespace Egret.Doods.Api;

/// <summary>Requests, under the names that DOODS2's dashboards use.</summary>
internal sealed class DoodsMetrics : IDisposable
{
    // The rest names cameras, which the key does not open.
    private static readonly string[] Shown = ["http_request", "egret_device_", "egret_detector_", "egret_process_"];

    private readonly Meter meter = new("Egret.Doods");
    private readonly MetricsText text;
    private readonly Counter<long> requests;
    private readonly Histogram<double> durations;

    public DoodsMetrics(MetricsText text)
    {
        this.text = text;
        requests = meter.CreateCounter<long>("http.requests", description: "Requests to the DOODS API.");
        durations = meter.CreateHistogram<double>(
            "http.request.duration",
            "s",
            "How long they took.",
            advice: new() { HistogramBucketBoundaries = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10] });
    }

    public void Count(string handler, HttpContext context, TimeSpan took)
    {
        KeyValuePair<string, object?> route = new("handler", handler),
            method = new("method", context.Request.Method is "GET" or "POST" ? context.Request.Method : "OTHER");
        requests.Add(1, route, method, new("status", $"{context.Response.StatusCode / 100}xx"));
        durations.Record(took.TotalSeconds, route, method);
    }

    public async Task WriteAsync(HttpContext context)
    {
        var lines = (await text.ReadAsync(context.RequestAborted)).Split('\n').Where(line =>
            Shown.Any(start => line.AsSpan(line.StartsWith('#') ? "# TYPE ".Length : 0).StartsWith(start)));
        context.Response.ContentType = MetricsText.ContentType;
        await context.Response.WriteAsync(string.Join('\n', lines.Append("")), context.RequestAborted);
    }

    public void Dispose() => meter.Dispose();
}
