using System.Text.RegularExpressions;
using Egret.Platform;
using Microsoft.Extensions.Logging;

namespace Egret.Host.Serving;

/// <summary>Copies what this process and its worker log into the <see cref="RecentLog"/>.</summary>
internal sealed partial class RecentLogging(RecentLog log, TimeProvider clock) : ILoggerProvider
{
    private const string Worker = "worker";

    /// <summary>Passes a line of the worker's standard error on to ours.</summary>
    public void AddWorkerLine(string line)
    {
        // What native code or a stack trace says has no level.
        var head = Head().Match(line);
        var level = RecentLog.LevelNames.ToList().IndexOf(head.Groups[1].Value);
        log.Add(clock.GetUtcNow(), level < 0 ? LogLevel.Warning : (LogLevel)level, Worker, line[head.Length..]);
        Console.Error.WriteLine(line);
    }

    // Egret.Recorder.Inputs.Input is the recorder's. The DOODS server runs as a part of the detector.
    public ILogger CreateLogger(string categoryName) => new Copier(log, clock, categoryName.Split('.') switch
    {
        ["Egret", "Doods", ..] => "detector",
        ["Egret", var part, ..] => part.ToLowerInvariant(),
        _ => "host",
    });

    public void Dispose()
    {
    }

    [GeneratedRegex(@"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d (\w+) +")]
    private static partial Regex Head();

    private sealed class Copier(RecentLog log, TimeProvider clock, string source) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel != LogLevel.None;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            var cause = exception is null ? "" : $" {exception.GetType().Name}: {exception.Message}";
            log.Add(clock.GetUtcNow(), logLevel, source, (formatter(state, exception) + cause).ReplaceLineEndings(" "));
        }
    }
}
