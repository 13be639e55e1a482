using Egret.Config;
using Microsoft.Extensions.Logging;

namespace Egret.Platform;

/// <param name="Id">Rises by one with each line.</param>
/// <param name="Source">The service that wrote it, or <c>worker</c>.</param>
public sealed record LogLine(long Id, DateTimeOffset Time, LogLevel Level, string Source, string Message);

/// <summary>The newest lines of this process's log, for the pages.</summary>
public sealed class RecentLog
{
    public const int MostLines = 2000;
    public const int LongestMessage = 2000;

    private readonly Queue<LogLine> lines = new();
    private long count;

    /// <summary>By <see cref="LogLevel"/>.</summary>
    public static IReadOnlyList<string> LevelNames { get; } = ["trace", "debug", "info", "warning", "error", "fatal"];

    /// <summary>Whether every service runs in this process or its worker.</summary>
    public bool IsWhole { get; init; } = true;

    public void Add(DateTimeOffset time, LogLevel level, string source, string message)
    {
        // Egret logs no secret, but a library's exception may quote a URL whole.
        var text = Source.MaskUrls(message);
        text = text.Length > LongestMessage ? $"{text[..(LongestMessage - 1)]}…" : text;
        lock (lines)
        {
            if (lines.Count == MostLines)
                lines.Dequeue();
            lines.Enqueue(new(++count, time, level, source, text));
        }
    }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<LogLine> Read()
    {
        lock (lines)
            return [.. lines];
    }
}
