using Egret.Config;
using Egret.ConfigBuilder.Compiling;
using Egret.ConfigBuilder.Output;
using Egret.Os;
using Egret.Platform;
using Microsoft.Extensions.Logging;

namespace Egret.ConfigBuilder.Git;

/// <param name="Branch">Absent: the repository's default.</param>
/// <param name="Subfolder">Where in the repository the config's folder is.</param>
public sealed record GitSource(Source Url, string? Branch = null, string Subfolder = ".");

/// <summary>Builds the tip of a branch whenever it moves, and delivers it if it is good.</summary>
public sealed partial class GitFollower(GitSource source, BuildOptions options, TimeProvider clock, ILogger logger) : IDisposable
{
    private readonly GitCheckout checkout = new(source.Url, source.Branch);

    // The last commit that was delivered or found bad. One whose delivery failed is tried again.
    private (string Commit, bool IsGood) judged;

    /// <summary>Runs until cancelled. While git or the cluster is away, it keeps trying.</summary>
    public async Task RunAsync(TimeSpan interval, CancellationToken ct)
    {
        Check();
        await clock.RepeatAsync(interval, PollAsync, error => LogFailed(logger, error.Message), ct);
    }

    /// <summary>Looks once. Returns whether the tip is good, and so delivered.</summary>
    public async Task<bool> PollAsync(CancellationToken ct)
    {
        Check();
        if (await checkout.TipAsync(ct) == judged.Commit)
            return judged.IsGood;
        var commit = await checkout.UpdateAsync(ct);
        var build = Compiler.Compile(Path.GetFullPath(source.Subfolder, checkout.Folder), options);
        var places = build.Yaml is null
            ? null
            : string.Join(" and ", await BuildPublisher.DeliverAsync(build, options with { Commit = commit }, ct));
        foreach (var problem in build.Problems)
        {
            var level = problem.Severity == ProblemSeverity.Error ? LogLevel.Error : LogLevel.Warning;
            var text = InRepository(problem);
            LogProblem(logger, level, text);
        }

        if (places is null)
            LogRefused(logger, commit);
        else
            LogApplied(logger, commit, places);
        judged = (commit, places is not null);
        return judged.IsGood;
    }

    public void Dispose() => checkout.Dispose();

    private string InRepository(ConfigProblem problem) =>
        problem.ToString().Replace(checkout.Folder + "/", "").Replace(checkout.Folder, ".");

    private void Check()
    {
        options.Check();
        if (options is { Out: null, Apply: false })
            throw new UserErrorException("Say where the config goes: --out FILE, or --configmap NAME --apply.");
        if (Path.IsPathRooted(source.Subfolder) || source.Subfolder.Split('/').Contains(".."))
            throw new UserErrorException("--path names a folder inside the repository, such as sites/north.");
    }

    [LoggerMessage("{Problem}")]
    private static partial void LogProblem(ILogger logger, LogLevel level, string problem);

    [LoggerMessage(LogLevel.Information, "Applied commit {Commit} to {Places}")]
    private static partial void LogApplied(ILogger logger, string commit, string places);

    [LoggerMessage(LogLevel.Error, "Commit {Commit} has errors and changes nothing. The last good one stays.")]
    private static partial void LogRefused(ILogger logger, string commit);

    [LoggerMessage(LogLevel.Warning, "{Cause} Trying again.")]
    private static partial void LogFailed(ILogger logger, string cause);
}
