using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace Egret.Bench.Deploy;

/// <summary>Two Egrets side by side on the same busy and quiet camera: one left alone, and one that exports everything.</summary>
internal sealed class TelemetryScenario : IScenario
{
    private static readonly TimeSpan ScrapeEvery = TimeSpan.FromSeconds(15);

    public string Name => "telemetry";

    public async Task RunAsync(Report report)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        await using var collector = builder.Build();
        long received = 0;
        collector.Run(context =>
        {
            Interlocked.Increment(ref received);
            return context.Request.Body.CopyToAsync(Stream.Null);
        });
        await collector.StartAsync();

        using var cameras = await RtspServer.StartAsync();
        await cameras.PublishFileAsync("busy", await Clips.BusyAsync());
        await cameras.PublishFileAsync("quiet", await Clips.QuietAsync());
        var config = "auth: {enabled: false}\nrestream: {enabled: false}\ncameras:\n"
            + $"  busy: {cameras.UrlOf("busy")}\n  quiet: {cameras.UrlOf("quiet")}\n";
        using var plain = await EgretServer.StartAsync(config);
        using var watched = await EgretServer.StartAsync(config, environment: new Dictionary<string, string?>
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.Single(),
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
        });

        async Task ScrapeAsync(int times)
        {
            for (var time = 0; time < times; time++)
                await Task.WhenAll(watched.Http.GetStringAsync("/metrics"), Task.Delay(ScrapeEvery));
        }

        await ScrapeAsync(2);
        var scraping = ScrapeAsync(4);
        var cpu = await ProcessTree.CpuMsPerSecondAsync(4 * ScrapeEvery, [plain.Process.Id], [watched.Process.Id]);
        await scraping;
        var (plainMb, watchedMb) = (ProcessTree.MemoryMb(plain.Process.Id), ProcessTree.MemoryMb(watched.Process.Id));
        report.Figure("CPU with OTLP and scraping, against none", $"{cpu[1] / cpu[0]:F2}× ({cpu[1]:F0} and {cpu[0]:F0} ms/s)");
        report.Figure("Memory that they add", $"{watchedMb - plainMb:F0} MB, on top of {plainMb:F0} MB");
        report.Figure("Exports received", $"{received}", "> 0", received > 0);
    }
}
