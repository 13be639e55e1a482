using System.Diagnostics;
using Egret.Config;
using Egret.Contracts;
using Egret.Detector;
using Egret.Platform;
using Egret.Platform.Rpc;
using Google.Protobuf;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Egret.Bench.Detecting;

/// <summary>A camera's whole call to the detector, made as the worker makes it, against the time inside the network.</summary>
internal sealed class CropScenario : IScenario
{
    public string Name => "crop";

    public async Task RunAsync(Report report)
    {
        using var folder = new TempFolder();
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Services
            .AddSingleton(TimeProvider.System)
            .AddSingleton(new LiveConfig(new() { Model = new() { Path = Path.Combine(Prerequisite.Models, "yolox_nano.onnx") } }))
            .AddSingleton(new DataFolder(folder.Root))
            .AddDetector()
            .AddRpcClient<DetectorService.DetectorServiceClient>();
        using var host = builder.Build();
        await host.StartAsync();
        var detector = host.Services.GetRequiredService<DetectorService.DetectorServiceClient>();
        await Eventually.TrueAsync(async () => !(await detector.ListDetectorsAsync(new())).Loading);

        // The model's own size, and a small crop around a few people.
        foreach (var (width, height, left, top) in new[] { (416, 416, 300, 100), (192, 160, 480, 140) })
        {
            var request =
                new DetectRequest { Image = await CropAsync(width, height, left, top), MinScore = 0.15f, Labels = { "person" } };
            await TimeAsync(detector, request, seconds: 3);
            var (whole, inside) = await TimeAsync(detector, request, seconds: 3);
            report.Figure(
                $"Time outside inference, {width}×{height}",
                $"{(whole - inside) / inside:P1} ({whole - inside:F2} against {inside:F2} ms)",
                "≤ 10%",
                whole - inside <= inside / 10);
        }

        await host.StopAsync();
    }

    private static async Task<RgbImage> CropAsync(int width, int height, int left, int top)
    {
        var file = await Stage.MakeAsync("crop.gbrp", [
            "-i", Prerequisite.DemoFootage, "-frames:v", "1", "-vf", $"format=gbrp,crop={width}:{height}:{left}:{top}", "-f",
            "rawvideo"]);
        var planes = (await File.ReadAllBytesAsync(file)).Chunk(width * height).ToList();
        return new() { Width = width, Height = height, Planes = ByteString.CopyFrom([.. planes[2], .. planes[0], .. planes[1]]) };
    }

    private static async Task<(double WholeMs, double InsideMs)> TimeAsync(
        DetectorService.DetectorServiceClient detector, DetectRequest request, int seconds)
    {
        async Task<double> InsideAsync() =>
            (await detector.ListDetectorsAsync(new())).Devices.Sum(device => device.NetworkSeconds) * 1000;
        var (before, clock, calls) = (await InsideAsync(), Stopwatch.StartNew(), 0);
        for (; clock.Elapsed.TotalSeconds < seconds; calls++)
        {
            if ((await detector.DetectAsync(request, deadline: DateTime.UtcNow.AddSeconds(20))).Detections.Count == 0)
                throw new InvalidOperationException("Nobody was found in the crop.");
        }

        return (clock.Elapsed.TotalMilliseconds / calls, (await InsideAsync() - before) / calls);
    }
}
