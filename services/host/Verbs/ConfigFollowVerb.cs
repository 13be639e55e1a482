using System.CommandLine;
using System.Runtime.InteropServices;
using Egret.ConfigBuilder.Git;
using Egret.Host.Serving;
using Egret.Platform;
using Microsoft.Extensions.Logging;

namespace Egret.Host.Verbs;

internal static class ConfigFollowVerb
{
    public static Command Create()
    {
        var url = new Argument<string?>("URL")
        {
            Description = "The git repository. Absent: EGRET_GIT_URL, which keeps a token off the command line.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var branch = SharedOptions.Text("--branch", "NAME", "Absent: the repository's default.");
        var path = SharedOptions.Text("--path", "DIR", "The folder to build, within the repository.");
        var interval = new Option<double>("--interval")
        {
            Description = "The time between looks.",
            HelpName = "SECONDS",
            DefaultValueFactory = _ => 30,
        };
        var once = new Option<bool>("--once") { Description = "Looks once, and exits with 1 if the commit is bad." };
        var command = new Command("follow", "Follows a git branch, and builds and applies each good commit.")
        {
            url,
            branch,
            path,
            interval,
            once,
        };
        var shared = new ConfigBuildOptions(command);
        command.SetAction(async (parsed, ct) =>
        {
            var repository = parsed.GetValue(url) ?? Environment.GetEnvironmentVariable("EGRET_GIT_URL")
                ?? throw new UserErrorException("Name the git repository to follow, or set EGRET_GIT_URL.");
            var seconds = parsed.GetValue(interval) is >= 0.1 and <= 86400 and var given
                ? given
                : throw new UserErrorException("--interval takes 0.1 to 86400 seconds.");
            using var logging = LoggerFactory.Create(builder => builder.AddLines());
            using var follower = new GitFollower(
                new(new(repository), parsed.GetValue(branch), parsed.GetValue(path) ?? "."),
                shared.Read(parsed),
                TimeProvider.System,
                logging.CreateLogger<GitFollower>());
            if (parsed.GetValue(once))
                return await follower.PollAsync(ct) ? 0 : 1;
            await UntilSignalAsync(stop => follower.RunAsync(TimeSpan.FromSeconds(seconds), stop));
            return 0;
        });
        return command;
    }

    private static async Task UntilSignalAsync(Func<CancellationToken, Task> run)
    {
        using var stop = new CancellationTokenSource();
        void OnSignal(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stop.Cancel();
        }

        using var term = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        try
        {
            await run(stop.Token);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
        }
    }
}
