using System.Globalization;
using Egret.Config;
using Egret.Platform;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace Egret.Host.Serving;

internal static class LineLogging
{
    /// <summary>One line an entry, on standard error. <c>EGRET_LOG_LEVEL=debug</c> shows more.</summary>
    public static ILoggingBuilder AddLines(this ILoggingBuilder logging, LogLevel usual = LogLevel.Information)
    {
        var level = Enum.TryParse<LogLevel>(
            Environment.GetEnvironmentVariable("EGRET_LOG_LEVEL"),
            ignoreCase: true,
            out var asked)
            ? asked
            : usual;
        return logging
            .AddConsoleFormatter<LineFormatter, ConsoleFormatterOptions>()
            .AddConsole(console =>
            {
                console.FormatterName = nameof(LineFormatter);
                console.LogToStandardErrorThreshold = LogLevel.Trace;
                // A terminal that has stopped reading must not stop the recorder.
                console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
            })
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter("Egret", level)
            // These report, with stack traces, what the caller goes on to report in a line.
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical)
            .AddFilter("Grpc", level <= LogLevel.Debug ? LogLevel.Information : LogLevel.Critical);
    }

    private sealed class LineFormatter() : ConsoleFormatter(nameof(LineFormatter))
    {
        public override void Write<TState>(
            in LogEntry<TState> logEntry,
            IExternalScopeProvider? scopeProvider,
            TextWriter textWriter)
        {
            var time = DateTimeOffset.Now.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
            // A library's message or exception may quote a URL whole.
            var message = Source.MaskUrls(logEntry.Formatter(logEntry.State, logEntry.Exception)).ReplaceLineEndings(" ");
            textWriter.WriteLine($"{time} {RecentLog.LevelNames[(int)logEntry.LogLevel],-7} {message}");
            if (logEntry.Exception is { } error)
                textWriter.WriteLine(Source.MaskUrls(error.ToString()));
        }
    }
}
