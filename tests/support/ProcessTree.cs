using System.Diagnostics;
using System.Globalization;

namespace Egret.Testing;

public sealed record Usage(double MemoryMb, int Handles, long Threads, int Processes);

/// <summary>What a process and all its descendants cost, read from /proc.</summary>
public static class ProcessTree
{
    private const double TicksPerSecond = 100;

    public static IEnumerable<int> Children(int pid) =>
        Directory.GetDirectories("/proc")
            .Select(folder => int.TryParse(Path.GetFileName(folder), out var id) ? id : 0)
            .Where(id => id > 0 && StatField(id, 4) == pid);

    /// <summary>Children that have ended are counted too.</summary>
    public static double CpuSeconds(int pid) =>
        WithDescendants(pid).Sum(id => Enumerable.Range(14, 4).Sum(field => StatField(id, field))) / TicksPerSecond;

    /// <summary>CPU milliseconds a second that each group of processes uses, over one and the same span.</summary>
    public static async Task<double[]> CpuMsPerSecondAsync(TimeSpan span, params IReadOnlyList<int>[] groups)
    {
        var before = groups.Select(pids => pids.Sum(CpuSeconds)).ToList();
        var clock = Stopwatch.StartNew();
        await Task.Delay(span);
        var seconds = clock.Elapsed.TotalSeconds;
        return [.. groups.Select((pids, index) => (pids.Sum(CpuSeconds) - before[index]) * 1000 / seconds)];
    }

    /// <summary>The proportional set size, in which a page that processes share counts once.</summary>
    public static double MemoryMb(int pid) => WithDescendants(pid)
        .SelectMany(id => Read($"/proc/{id}/smaps_rollup").Split('\n'))
        .Where(line => line.StartsWith("Pss:", StringComparison.Ordinal))
        .Sum(line => double.Parse(line[4..^2], CultureInfo.InvariantCulture)) / 1024;

    public static Usage UsageOf(int pid)
    {
        var all = WithDescendants(pid).ToList();
        return new(MemoryMb(pid), all.Sum(HandlesOf), all.Sum(id => StatField(id, 20)), all.Count);
    }

    public static string[] CommandOf(int pid) => Read($"/proc/{pid}/cmdline").Split('\0');

    private static int HandlesOf(int pid)
    {
        try
        {
            return Directory.GetFileSystemEntries($"/proc/{pid}/fd").Length;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return 0;
        }
    }

    private static IEnumerable<int> WithDescendants(int pid) => Children(pid).SelectMany(WithDescendants).Prepend(pid);

    // Fields are numbered as in proc(5). The second, the name, may hold spaces.
    private static long StatField(int pid, int field) => Read($"/proc/{pid}/stat") is { Length: > 0 } stat
        ? long.Parse(stat[(stat.LastIndexOf(')') + 2)..].Split(' ')[field - 3], CultureInfo.InvariantCulture)
        : 0;

    private static string Read(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (IOException)
        {
            return "";
        }
    }
}
