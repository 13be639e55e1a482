using System.Diagnostics;
using Egret.Contracts;
using Egret.Testing.Archive;
using Grpc.Core;

namespace Egret.Bench.Storage;

/// <summary>
/// The recorder's call behind <c>/api/{camera}/recordings</c>, on real indexes of files that do not exist: a month of
/// 32 cameras would be 40 TB.
/// </summary>
internal sealed class ListingScenario : IScenario
{
    private const int Cameras = 32;
    private const long HourUs = 3600 * Microseconds.PerSecond;

    public string Name => "listing";

    public async Task RunAsync(Report report)
    {
        using var folder = new TempFolder();
        using var small = await IndexAsync(folder.PathOf("small"), days: 3);
        using var large = await IndexAsync(folder.PathOf("large"), days: 30);
        List<double> smallMs = [], largeMs = [];
        for (var round = 0; round < 300; round++)
        {
            smallMs.Add(await ListAsync(small, $"cam{round % Cameras}", round % 3));
            largeMs.Add(await ListAsync(large, $"cam{round % Cameras}", round % 30));
        }

        var (few, many) = (Report.Percentile(smallMs, 0.5), Report.Percentile(largeMs, 0.5));
        report.Figure(
            $"Listing a day with 30 days × {Cameras} cameras indexed, against 3 days",
            $"{many / few:0.00}× ({many:0.0} ms, {few:0.0} ms)",
            "≤ 2×",
            many <= 2 * few);
        report.Figure("Size of that index", $"{new FileInfo(folder.PathOf("large/recordings.db")).Length / 1e6:0} MB");
    }

    private static async Task<TestRecorder> IndexAsync(string data, int days)
    {
        var names = Enumerable.Range(0, Cameras).Select(i => $"cam{i}").ToList();
        var recorder = new TestRecorder(
            data, new() { Cameras = names.ToDictionary(name => name, _ => new Config.CameraConfig()) });
        var format = (await TestClip.MakeAsync()).Format;
        for (var hour = 0; hour < days * 24; hour++)
        {
            foreach (var name in names)
                await recorder.PretendHourAsync(name, TestRecorder.Noon + (hour * HourUs), format);
        }

        return recorder;
    }

    private static async Task<double> ListAsync(TestRecorder recorder, string camera, int day)
    {
        var startUs = TestRecorder.Noon + (day * 24 * HourUs);
        var clock = Stopwatch.StartNew();
        using var call = recorder.Footage.ListRecordings(
            new() { Camera = camera, StartUs = startUs, EndUs = startUs + (24 * HourUs) });
        var files = await call.ResponseStream.ReadAllAsync().SelectMany(page => page.Recordings).CountAsync();
        return files == 24 * 60
            ? clock.Elapsed.TotalMilliseconds
            : throw new InvalidOperationException($"A day has {files} files.");
    }
}
