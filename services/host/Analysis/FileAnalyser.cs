using Egret.Config;
using Egret.Contracts;
using Egret.Decoder;
using Egret.Detector;
using Egret.Host.Serving;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Recorder;
using Egret.Tracker;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Host.Analysis;

/// <summary>Wires a file to the decoder, the detector and the tracker, all in this process.</summary>
internal static class FileAnalyser
{
    /// <param name="progress">Is told the seconds done.</param>
    public static async Task RunAsync(
        string file,
        EgretConfig config,
        CameraConfig camera,
        DataFolder data,
        AnalysisReport report,
        Action<double> progress,
        CancellationToken ct)
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(
            new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Logging.AddLines(LogLevel.Warning);
        builder.Services
            .AddSingleton(TimeProvider.System)
            .AddSingleton(new LiveConfig(config))
            .AddSingleton(data)
            .AddDetector()
            .AddRemoteDetectors()
            .AddRpcClient<DetectorService.DetectorServiceClient>();
        using var host = builder.Build();
        await host.StartAsync(ct);
        // The host has taken over Ctrl+C.
        ct = host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;

        var detector = host.Services.GetRequiredService<DetectorService.DetectorServiceClient>();
        while ((await detector.ListDetectorsAsync(new(), cancellationToken: CancellationToken.None)).Loading)
            await Task.Delay(20, ct);

        var tracker = new CameraTracker();
        var media = VideoFile.ReadAsync(file, ct).Select(item =>
        {
            report.OnMedia(item);
            return item;
        });
        ValueTask Observe(Observation observation)
        {
            report.OnChanges(tracker.Observe(observation, camera));
            report.OnScene(tracker.Scene);
            progress(Microseconds.ToSeconds(observation.TimeUs));
            return default;
        }

        report.Inferences = await FileAnalysis.RunAsync(
            media,
            camera,
            detector,
            Observe,
            host.Services.GetRequiredService<ILogger<AnalysisReport>>(),
            ct);
        report.OnChanges(tracker.Finish());
        await host.StopAsync(CancellationToken.None);
    }
}
