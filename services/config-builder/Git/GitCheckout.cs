using System.Diagnostics;
using Egret.Config;
using Egret.Os;
using Egret.Platform;

namespace Egret.ConfigBuilder.Git;

/// <summary>
/// A shallow copy of one branch in a temporary folder, kept with the git command so that its credentials and ssh keys work.
/// </summary>
internal sealed class GitCheckout(Source url, string? branch) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly string remote = Directory.Exists(url.Reveal()) ? Path.GetFullPath(url.Reveal()) : url.Reveal();

    public string Folder { get; } = Directory.CreateTempSubdirectory("egret-follow-").FullName;

    /// <summary>The hash at the branch's tip, found without fetching anything.</summary>
    public async Task<string> TipAsync(CancellationToken ct)
    {
        await RunAsync(ct, "init", "--quiet");
        var listing = await RunAsync(ct, "ls-remote", "origin", Reference);
        return listing.Split('\n').Select(line => line.Split('\t'))
            .FirstOrDefault(line => line is [_, var name] && name == Reference)?[0]
            ?? throw new UserErrorException($"{url} has no commit on {ProblemList.Quote(branch ?? "HEAD")}. Check --branch.");
    }

    /// <summary>Brings the tip's files into <see cref="Folder"/>, and returns its hash.</summary>
    public async Task<string> UpdateAsync(CancellationToken ct)
    {
        // Afresh each time, so that neither old objects nor a lock left by a failure pile up.
        Directory.Delete(Folder, recursive: true);
        if (!OperatingSystem.IsWindows())
            Directory.CreateDirectory(Folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        await RunAsync(ct, "init", "--quiet");
        await RunAsync(ct, "fetch", "--quiet", "--depth=1", "--no-tags", "origin", Reference);
        // Without symlinks, a commit cannot have this machine's files read into the config.
        await RunAsync(ct, "-c", "core.symlinks=false", "checkout", "--quiet", "--detach", "FETCH_HEAD");
        return (await RunAsync(ct, "rev-parse", "HEAD")).Trim();
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private string Reference => branch is null ? "HEAD" : $"refs/heads/{branch}";

    private async Task<string> RunAsync(CancellationToken ct, params string[] arguments)
    {
        // The URL travels in the environment, where ps does not show its token.
        var start = new ProcessStartInfo("git", ["--config-env=remote.origin.url=EGRET_GIT_URL", .. arguments])
        {
            WorkingDirectory = Folder,
            Environment =
            {
                ["EGRET_GIT_URL"] = remote,
                ["GIT_TERMINAL_PROMPT"] = "0",
                ["GIT_DIR"] = ".git",
                ["GIT_WORK_TREE"] = ".",
            },
        };
        await using var git = new ChildProgram(
            start, error => new UserErrorException("git cannot be started. Install it.", error), killsTree: true);
        try
        {
            var (exitCode, output) = await git.RunToEndAsync(ct).WaitAsync(Patience, ct);
            var cause = Source.Remove(url.Secrets, Source.MaskUrls((git.FirstErrorLine ?? "").Trim().TrimEnd('.')));
            return exitCode == 0
                ? output
                : throw new UserErrorException($"git cannot read {url} ({cause}). Check the URL and its credentials.");
        }
        catch (TimeoutException error)
        {
            throw new UserErrorException($"{url} gave no answer in {Patience.TotalMinutes} minutes. Check the network.", error);
        }
    }
}
