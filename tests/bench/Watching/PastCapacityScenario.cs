using Egret.Bench.Storage;

namespace Egret.Bench.Watching;

/// <summary>More busy cameras than can be analysed in full, and then more than can even be decoded.</summary>
internal sealed class PastCapacityScenario : IScenario
{
    private const int Seconds = Clips.BusySeconds;

    public string Name => "past-capacity";

    public async Task RunAsync(Report report)
    {
        await MeasureAsync(report, 10 * Environment.ProcessorCount);
        await MeasureAsync(report, 20 * Environment.ProcessorCount);
    }

    private static async Task MeasureAsync(Report report, int count)
    {
        var cameras = Enumerable.Range(0, count).Select(number => $"camera{number}").ToList();
        using var server = await RtspServer.StartAsync();
        await server.PublishFileAsync("main", await Clips.BusyAsync());
        using var egret = await new Rig(server.UrlOf("main"), null).StartEgretAsync(count);
        await Task.Delay(TimeSpan.FromSeconds(25));

        var from = Recordings.Now;
        var rates = cameras.ToDictionary(camera => camera, _ => new List<double>());
        while (Recordings.Now < from + Seconds)
        {
            await Task.Delay(TimeSpan.FromSeconds(2));
            var stats = (await egret.GetJsonAsync("/api/stats"))["cameras"]!;
            cameras.ForEach(camera => rates[camera].Add((double)stats[camera]!["process_fps"]!));
        }

        var means = rates.Values.Select(each => each.Average()).ToList();
        report.Figure(
            $"Frames analysed a second, of 5, on {count} cameras",
            $"{means.Min():F1} to {means.Max():F1}",
            "within a factor of 2",
            means.Max() <= 2 * means.Min() && means.Min() > 0);
        var warnings = egret.Process.Log.Split('\n').Count(line => line.Contains("Detection is behind"));
        report.Figure("Warnings in the log", $"{warnings}", "1", warnings == 1);

        await Task.Delay(TimeSpan.FromSeconds(3));
        var frames = await cameras.ToAsyncEnumerable()
            .Select(async (string camera, CancellationToken _) => await FramesAsync(egret, camera, from)).ToListAsync();
        report.Figure(
            $"Frames recorded in {Seconds} s, on the camera with the fewest",
            $"{frames.Min()}",
            $"{Seconds * Clips.Fps}",
            frames.Min() >= (Seconds * Clips.Fps) - 1);
    }

    /// <summary>A clip starts at the keyframe before its range, so only the last seconds of it are counted.</summary>
    private static async Task<int> FramesAsync(EgretServer egret, string camera, double from)
    {
        var clip = $"{egret.Http.BaseAddress}api/{camera}/start/{(long)from - 2}/end/{(long)from + Seconds}/clip.mp4";
        var listing = await ChildProcess.RunAsync(
            "ffprobe", "-v", "error", "-select_streams", "v", "-show_entries", "packet=pts_time", "-of", "csv=p=0", clip);
        var times = listing.Split([',', '\n'], StringSplitOptions.RemoveEmptyEntries).Select(double.Parse).ToList();
        return times.Count(time => time > times[^1] - Seconds);
    }
}
