using System.CommandLine;
using Egret.Alerting;
using Egret.Config;
using Egret.Config.Schema;
using Egret.ConfigBuilder.Output;
using Egret.Contracts;
using Egret.Dialects;
using Egret.Edge;
using Egret.Store.Retention;

namespace Egret.Host.Verbs;

internal static class ConfigVerb
{
    public static Command Create() => new("config", "Checks, shows, converts and builds config files.")
    {
        Check(), Show(), Convert(), Schema(), ConfigBuildVerb.Create(), ConfigFollowVerb.Create(),
    };

    /// <summary>The file that is meant when none is named.</summary>
    public static string UsualFile() =>
        Environment.GetEnvironmentVariable("CONFIG_FILE") is { Length: > 0 } file ? file : "config.yml";

    private static Argument<string> FileArgument() => new("FILE")
    {
        Description = "A config of Egret, Frigate, Watsor or DOODS2.",
        DefaultValueFactory = _ => UsualFile(),
    };

    private static Command Check()
    {
        var file = FileArgument();
        var command = new Command("check", "Lists a file's problems, and who would be told of a person. It needs no network.")
        {
            file,
        };
        command.SetAction(parsed =>
        {
            var path = ConfigFile.Locate(parsed.GetRequiredValue(file));
            if (EdgeCommand.Recognises(path))
                return EdgeCommand.Check(path);
            var result = ConfigFile.Load(path, KnownDialects.Environment);
            Print(result.Problems, Console.Out);
            if (result.Config is not { } config)
            {
                Console.WriteLine($"{path} cannot be used: {Count(result.Errors.Count(), "error")}.");
                return 1;
            }

            foreach (var difference in result.DefaultsUnlikeFrigate)
                Console.WriteLine($"default: {difference}");
            var kept = ConfiguredLimits.OfFootage(config).Cameras.Where(camera => config.Cameras[camera.Key].Record.Enabled);
            foreach (var same in kept.GroupBy(camera => DaysOf(camera.Value), camera => camera.Key))
                Console.WriteLine($"footage: {string.Join(", ", same)}: {same.Key}");
            var alerts = new AlertCheck(config, DateTimeOffset.UtcNow);
            foreach (var line in AlertAnswer.LinesOf(config.Cameras.Select(camera => (camera.Key, alerts.For(camera.Value)))))
                Console.WriteLine($"alerts: {line}");
            var running = $"{config.Cameras.Values.Count(camera => camera.Enabled)} of {config.Cameras.Count} cameras will run";
            Console.WriteLine($"{path} is good: {running}, {Count(result.Warnings.Count(), "warning")}.");
            return 0;
        });
        return command;
    }

    private static string DaysOf(CameraRetention rule) => double.IsInfinity(rule.ContinuousDays)
        ? "It is kept until the disk is full."
        : $"Days kept: all footage {rule.ContinuousDays}, motion {rule.MotionDays}, detections {rule.Detections.Days}, " +
            $"alerts {rule.Alerts.Days}.";

    private static Command Show()
    {
        var file = FileArgument();
        var command = new Command("show", "Prints the effective config as JSON, with secrets masked.") { file };
        command.SetAction(parsed =>
        {
            var path = ConfigFile.Locate(parsed.GetRequiredValue(file));
            if (EdgeCommand.Recognises(path))
                return EdgeCommand.Show(path);
            var result = ConfigFile.Load(path, KnownDialects.Environment);
            Print(result.Problems, Console.Error);
            if (result.Config is not null)
                Console.WriteLine(ConfigJson.Write(result.Config));
            return result.Config is null ? 1 : 0;
        });
        return command;
    }

    private static Command Convert()
    {
        var file = FileArgument();
        var output = SharedOptions.Text("--out", "FILE", "The file to write. Absent: standard output.");
        var command = new Command("convert", "Writes a config as native YAML. Secrets and variables stay references.")
        {
            file,
            output,
        };
        command.SetAction(parsed =>
        {
            var (yaml, problems) = ConfigFile.Convert(parsed.GetRequiredValue(file), KnownDialects.Environment);
            Print(problems, Console.Error);
            if (yaml is null)
                return 1;
            if (parsed.GetValue(output) is { } path)
                OutputFile.Write(path, yaml);
            else
                Console.Write(yaml);
            return 0;
        });
        return command;
    }

    private static Command Schema()
    {
        var command = new Command("schema", "Prints the JSON Schema of the config, for editors.");
        command.SetAction(_ => Console.WriteLine(ConfigSchema.Create().ToJsonString(ConfigJson.Options)));
        return command;
    }

    private static void Print(IEnumerable<ConfigProblem> problems, TextWriter writer)
    {
        foreach (var problem in problems)
            writer.WriteLine(problem);
    }

    private static string Count(int number, string noun) => $"{number} {noun}{(number == 1 ? "" : "s")}";
}
