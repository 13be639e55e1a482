using System.Diagnostics;
using Egret.Config;
using Egret.Contracts;
using Egret.Testing.Archive;

namespace Egret.Bench.Storage;

/// <summary>The cost of ranking an archive, on real folders and indexes of files that are empty.</summary>
internal sealed class RetentionScenario : IScenario
{
    private const int Cameras = 16;
    private const long HourUs = 3600 * Microseconds.PerSecond;

    public string Name => "retention";

    public async Task RunAsync(Report report)
    {
        using var folder = new TempFolder();
        var small = await MeasureAsync(folder.PathOf("small"), days: 3);
        var large = await MeasureAsync(folder.PathOf("large"), days: 30);
        report.Figure(
            $"A pass of retention over 30 days × {Cameras} cameras, against 3 days",
            $"{large.PassMs / small.PassMs:0.0}× ({large.PassMs:0} ms, {small.PassMs:0} ms)",
            "≤ 12×",
            large.PassMs <= 12 * small.PassMs);
        report.Figure("The first pass after a start", $"{large.FirstMs / 1000:0.0} s");
        report.Figure("Working out what a new setting would delete", $"{large.PreviewMs:0} ms");
        report.Figure("Memory that it holds", $"{large.Bytes / 1e6:0} MB");
    }

    private static EgretConfig ConfigOf(double days) => new()
    {
        Cameras = Enumerable.Range(0, Cameras).ToDictionary(
            i => $"cam{i}", _ => new CameraConfig { Record = new() { Continuous = new() { Days = days } } }),
    };

    private static async Task<double> MillisecondsAsync(Func<Task> work)
    {
        var clock = Stopwatch.StartNew();
        await work();
        return clock.Elapsed.TotalMilliseconds;
    }

    private static async Task<(double FirstMs, double PassMs, double PreviewMs, long Bytes)> MeasureAsync(string data, int days)
    {
        var config = ConfigOf(days + 1);
        using var recorder = new TestRecorder(data, config, TestRecorder.Noon + (days * 24 * HourUs));
        await recorder.RetainAsync();
        var format = (await TestClip.MakeAsync()).Format;
        for (var hour = 0; hour < days * 24; hour++)
        {
            foreach (var name in config.Cameras.Keys)
                await recorder.PretendHourAsync(name, TestRecorder.Noon + (hour * HourUs), format, onDisk: true);
        }

        // A folder that has only just changed is read again at each pass.
        await Task.Delay(TimeSpan.FromSeconds(3));
        var before = GC.GetTotalMemory(forceFullCollection: true);
        var firstMs = await MillisecondsAsync(recorder.RetainAsync);
        var bytes = GC.GetTotalMemory(forceFullCollection: true) - before;
        List<double> passes = [];
        for (var round = 0; round < 21; round++)
            passes.Add(await MillisecondsAsync(recorder.RetainAsync));
        var previewMs = await MillisecondsAsync(async () =>
        {
            var held = await recorder.Retention.PreviewHeldAsync(new()
            {
                Footage = Store.Retention.ConfiguredLimits.OfFootage(ConfigOf(1)),
                Pictures = Store.Retention.ConfiguredLimits.OfPictures(config),
            });
            if (held.Held is not [{ Count: var files }] || Math.Abs(files - ((days - 1) * 1440 * Cameras)) > Cameras)
                throw new InvalidOperationException($"It would hold {held}.");
        });
        return (firstMs, Report.Percentile(passes, 0.5), previewMs, bytes);
    }
}
