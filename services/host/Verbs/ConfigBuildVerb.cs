using System.CommandLine;
using Egret.ConfigBuilder;

namespace Egret.Host.Verbs;

internal static class ConfigBuildVerb
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "The folder with cameras/, templates/ and files such as mqtt.yml.",
        };
        var diff = SharedOptions.Text(
            "--diff", "EARLIER",
            "Says which cameras this adds, removes or restarts: against a folder or a file, or what it replaces.");
        diff.Arity = ArgumentArity.ZeroOrOne;
        var commit = SharedOptions.Text("--commit", "HASH", "The commit to record with the result.");
        var command = new Command("build", "Compiles a folder of templated YAML into one checked config.")
        {
            folder,
            diff,
            commit,
        };
        var shared = new ConfigBuildOptions(command);
        command.SetAction(async (parsed, ct) =>
        {
            var builder = new Builder(shared.Read(parsed) with { Commit = parsed.GetValue(commit) }, Console.Out, Console.Error)
            {
                Diff = parsed.GetResult(diff) is not null,
                Earlier = parsed.GetValue(diff),
            };
            return await builder.RunAsync(parsed.GetRequiredValue(folder), ct) ? 0 : 1;
        });
        return command;
    }
}
