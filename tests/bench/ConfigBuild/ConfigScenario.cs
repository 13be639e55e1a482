using System.Diagnostics;
using System.Globalization;

namespace Egret.Bench.ConfigBuild;

/// <summary>How <c>egret config build</c> grows with the cameras, and how soon a running Egret takes an edit.</summary>
internal sealed class ConfigScenario : IScenario
{
    private const int Runs = 5;
    private const int Edits = 10;

    public string Name => "config";

    public async Task RunAsync(Report report)
    {
        var (one, hundred, thousand) = (await BuildAsync(1), await BuildAsync(100), await BuildAsync(1000));
        report.Figure("Building 100 cameras", $"{hundred.Seconds:F2} s, {hundred.Mb:F0} MB");
        report.Figure("Building 1,000 cameras", $"{thousand.Seconds:F2} s, {thousand.Mb:F0} MB");
        var (time, memory) = (thousand.Seconds / hundred.Seconds, thousand.Mb / hundred.Mb);
        report.Figure("Time, 1,000 cameras against 100", $"{time:F1}×", "≤ 12×", time <= 12);
        report.Figure("Peak memory, 1,000 cameras against 100", $"{memory:F1}×", "≤ 12×", memory <= 12);
        report.Figure("Building 1 camera, which is mostly start-up", $"{one.Seconds:F2} s, {one.Mb:F0} MB");

        var delays = await EditAsync();
        report.Figure($"Edit to config applied, slowest of {Edits}", $"{delays.Max():F2} s", "≤ 2 s", delays.Max() <= 2);
    }

    private static async Task<(double Seconds, double Mb)> BuildAsync(int cameras)
    {
        using var folder = new TempFolder();
        foreach (var file in (string[])["objects.yml", "record.yml", "templates/1080p.yml", "templates/1080p-street.yml"])
            folder.Write($"site/{file}", await File.ReadAllTextAsync(Repository.PathOf($"deploy/gitops/{file}")));
        var camera = await File.ReadAllTextAsync(Repository.PathOf("deploy/gitops/cameras/front_door.yml"));
        for (var number = 0; number < cameras; number++)
        {
            folder.Write(
                $"site/cameras/{number}.yml", camera.Replace("front_door", $"camera_{number}").Replace("1080p", "1080p-street"));
        }

        List<(double Seconds, double Mb)> runs = [];
        for (var run = 0; run < Runs; run++)
        {
            var clock = Stopwatch.StartNew();
            using var build = new ChildProcess(
                Repository.Egret,
                ["config", "build", folder.PathOf("site"), "--configmap", "egret", "--secrets", "*", "--out", folder.PathOf(
                    "out.yml")]);
            var peak = 0.0;
            for (; !build.HasExited; await Task.Delay(2))
                peak = Math.Max(peak, PeakMb(build.Id));
            runs.Add(await build.WaitForExitAsync() == 0
                ? (clock.Elapsed.TotalSeconds, peak)
                : throw new InvalidOperationException(build.Log));
        }

        return (Report.Percentile(runs.Select(run => run.Seconds), 0.5), Report.Percentile(runs.Select(run => run.Mb), 0.5));
    }

    private static double PeakMb(int pid)
    {
        try
        {
            return File.ReadLines($"/proc/{pid}/status").Where(line => line.StartsWith("VmHWM:", StringComparison.Ordinal))
                .Sum(line => double.Parse(line[6..^2], CultureInfo.InvariantCulture)) / 1024;
        }
        catch (IOException)
        {
            return 0;
        }
    }

    private static async Task<List<double>> EditAsync()
    {
        static string Config(int edit) =>
            $"auth: {{enabled: false}}\nrestream: {{enabled: false}}\ncameras: {{c{edit}: {{enabled: false}}}}\n";
        using var server = await EgretServer.StartAsync(Config(0));
        List<double> delays = [];
        for (var edit = 1; edit <= Edits; edit++)
        {
            // Uneven pauses, so that edits fall at every phase of the polling.
            await Task.Delay(edit * 53);
            var clock = Stopwatch.StartNew();
            await File.WriteAllTextAsync(server.ConfigPath, Config(edit));
            await Eventually.TrueAsync(() => server.Process.Log.Contains($"adds c{edit};"));
            delays.Add(clock.Elapsed.TotalSeconds);
        }

        return delays;
    }
}
