using System.CommandLine;
using Egret.Config;
using Egret.Host.Analysis;
using Egret.Platform;
using Egret.Recorder;
using Spectre.Console;

namespace Egret.Host.Verbs;

internal static class AnalyzeVerb
{
    private const double MaxFps = 240;

    public static Command Create()
    {
        var video = new Argument<string>("VIDEO") { Description = "Any video file that ffmpeg reads." };
        var config = SharedOptions.Text("--config", "FILE", "Takes filters, zones and the model from here.");
        var camera = SharedOptions.Text("--camera", "NAME", "Whose settings to take. Absent: the first camera's.");
        var fps = new Option<double?>("--fps")
        {
            Description = "Frames to analyse a second. Absent: the config's, or 5.",
            HelpName = "N",
        };
        var mot = SharedOptions.Text("--mot", "OUT", "Writes each object on each frame, in MOTChallenge form.");
        var events = SharedOptions.Text("--events", "OUT", "Writes each event as a line of JSON.");
        var data = SharedOptions.Data("data");

        var command = new Command("analyze", "Shows what a camera would make of a video file.")
        {
            video,
            config,
            camera,
            fps,
            mot,
            events,
            data,
        };
        command.SetAction(async (parsed, ct) =>
        {
            var loaded = parsed.GetValue(config) is { } path ? SharedOptions.LoadConfig(path) : new(new(), []);
            var settings = WithFps(Choose(loaded, parsed.GetValue(camera)), parsed.GetValue(fps));
            var file = parsed.GetRequiredValue(video);
            var info = await VideoFile.ProbeAsync(file, ct);
            using var report = new AnalysisReport(info, file, parsed.GetValue(mot), parsed.GetValue(events));
            await ShowProgressAsync(info.Duration, progress =>
                FileAnalyser.RunAsync(file, loaded.Config!, settings, new(parsed.GetRequiredValue(data)), report, progress, ct));
            report.Summarise(Console.Out);
        });
        return command;
    }

    private static CameraConfig Choose(ConfigResult loaded, string? name)
    {
        var cameras = loaded.Config!.Cameras;
        return name is null
            ? cameras.Values.FirstOrDefault() ?? loaded.Config.CameraDefaults with { Name = "video" }
            : cameras.GetValueOrDefault(name)
                ?? throw new UserErrorException(
                    $"--camera: the config has no camera '{name}'. It has: {string.Join(", ", cameras.Keys)}.");
    }

    private static CameraConfig WithFps(CameraConfig camera, double? fps) => fps is null or (>= 0.1 and <= MaxFps)
        ? camera with { Detect = camera.Detect with { Fps = fps ?? camera.Detect.Fps } }
        : throw new UserErrorException($"--fps must be from 0.1 to {MaxFps}.");

    private static Task ShowProgressAsync(TimeSpan duration, Func<Action<double>, Task> work)
    {
        if (Console.IsErrorRedirected)
            return work(_ => { });
        return AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) }).Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(bar =>
            {
                var task = bar.AddTask("Analysing", maxValue: Math.Max(1, duration.TotalSeconds))
                    .IsIndeterminate(duration == TimeSpan.Zero);
                return work(seconds => task.Value = seconds);
            });
    }
}
