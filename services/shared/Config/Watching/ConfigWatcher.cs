using Egret.Config.Yaml;
using Egret.Os;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Config.Watching;

/// <summary>
/// Applies edits of the config file, and of the secrets and masks that it names. It polls: file events
/// miss swapped symlinks, single files mounted into a container, and network shares.
/// </summary>
internal sealed partial class ConfigWatcher(
    string path, ConfigEnvironment environment, LiveConfig live, ConfigStatus status, TimeProvider clock,
    ILogger<ConfigWatcher> logger) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly EgretConfig atStart = live.Written;
    private List<string> files = [];
    private List<FileStamp> read = [];
    private List<FileStamp> seen = [];
    private string? lastGood;

    /// <summary>Reads the files if they have changed and then stood still since the last call.</summary>
    internal void Poll()
    {
        var now = Stamps();
        var settled = now.SequenceEqual(seen);
        seen = now;
        if (settled && !now.SequenceEqual(read))
            Reload(isFirst: false);
    }

    /// <param name="isFirst">Whether this only learns what to watch, and catches an edit made while Egret started.</param>
    internal void Reload(bool isFirst)
    {
        var file = ConfigFile.Locate(path);
        var before = files.Prepend(file).Distinct().ToDictionary(each => each, FileStamp.Of);
        var problems = new ProblemList();
        var text = TextFile.Read(file, new(file), problems);
        var root = text is null ? null : YamlReader.Parse(text, file, problems);
        if (root is not null && TruncatedFileCheck.Explain(text!, root, lastGood, live.Written.Cameras.Count > 0) is { } doubt)
            problems.Error(new(file), doubt);
        var result = ConfigFile.Resolve(root, file, problems, environment);

        // Stamps from before the reading, so that a write during it is seen as another change.
        files = [.. result.Files];
        seen =
            read = [.. files.Prepend(file).Select(each => before.TryGetValue(each, out var stamp) ? stamp : FileStamp.Of(each))];
        if (result.Config is null)
        {
            Refuse(result);
            return;
        }

        lastGood = text;
        Apply(result.Config, [.. result.Warnings.Select(warning => warning.ToString())], isFirst);
        status.OnAccepted(text!);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A config that came through a pipe cannot be read twice.
        if (FileStamp.Of(ConfigFile.Locate(path)).Length == 0 && live.Written.Cameras.Count > 0)
            return;
        Guard(() => Reload(isFirst: true));
        await clock.RepeatAsync(Interval, () => Guard(Poll), failed: null, stoppingToken, waitFirst: true);
    }

    private List<FileStamp> Stamps() => [.. files.Prepend(ConfigFile.Locate(path)).Select(FileStamp.Of)];

    // An exception that left this service would stop the host, and the recording with it.
    private void Guard(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error)
        {
            read = seen;
            status.Report = status.Report with { Errors = [$"{path}: Reading it failed. See the log."] };
            LogFailed(logger, error);
        }
    }

    private void Refuse(ConfigResult result)
    {
        status.Report = status.Report with { Errors = [.. result.Errors.Select(error => error.ToString())] };
        status.CountReload(applied: false);
        foreach (var error in status.Report.Errors)
            LogProblem(logger, LogLevel.Error, error);
        LogRefused(logger);
    }

    private void Apply(EgretConfig config, List<string> warnings, bool isFirst)
    {
        var (previous, change) = (status.Report, ConfigChange.Between(live.Written, config));
        if (!change.IsEmpty)
            live.Apply(config);
        status.Report = new([], warnings, ConfigChange.Between(atStart with { Cameras = config.Cameras }, config).NeedRestart,
            change.IsEmpty ? previous.AppliedAt : clock.GetUtcNow().ToUnixTimeMilliseconds() / 1000.0);
        if (isFirst && change.IsEmpty)
            return;
        status.CountReload(applied: true);
        // A warning that has only moved to another line is not news.
        foreach (var warning in warnings.ExceptBy(previous.Warnings.Select(WithoutLine), WithoutLine))
            LogProblem(logger, LogLevel.Warning, warning);
        var lines = change.Lines().DefaultIfEmpty("changes nothing").ToList();
        var summary = string.Join("; ", lines.Take(20)) + (lines.Count > 20 ? $"; and {lines.Count - 20} more" : "");
        if (!change.IsEmpty || !previous.Valid)
            LogApplied(logger, summary);
    }

    private static string WithoutLine(string problem) => problem.Split(": ", 2)[^1];

    [LoggerMessage("{Problem}")]
    private static partial void LogProblem(ILogger logger, LogLevel level, string problem);

    [LoggerMessage(
        LogLevel.Warning, "The edited config is not applied. The last good one keeps running until the file is mended.")]
    private static partial void LogRefused(ILogger logger);

    [LoggerMessage(LogLevel.Information, "Applied the edited config, which {Change}")]
    private static partial void LogApplied(ILogger logger, string change);

    [LoggerMessage(LogLevel.Error, "Reading the edited config failed. The last good one keeps running.")]
    private static partial void LogFailed(ILogger logger, Exception error);
}
