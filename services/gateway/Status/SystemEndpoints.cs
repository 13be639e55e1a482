using Egret.Alerting;
using Egret.Config;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Tls;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Egret.Gateway.Status;

/// <param name="Whole">Whether every service runs here. If not, the others' lines are in their own processes.</param>
/// <param name="Lines">Newest first.</param>
internal sealed record LogPage(bool Whole, int MostLines, IReadOnlyList<LogEntry> Lines);

internal sealed record LogEntry(long Id, double Time, string Level, string Source, string Message);

internal static class SystemEndpoints
{
    public static void MapSystem(this IEndpointRouteBuilder status)
    {
        status.MapGet("/api/system", GetAsync).Describe("Each camera's state, cost and last error; detectors, disks, services.");
        status.MapGet("/api/system/log", GetLog).Describe(
            "The newest lines of this process's log, its worker's included.",
            Query.Text("level", "The least: debug, info, warning or error."),
            Query.Text("q", "Words that a line must all have."),
            Query.Whole("limit", $"Up to {RecentLog.MostLines}. The default is 200."));
    }

    private static async Task<SystemReport> GetAsync(
        ServiceProbe probe,
        StatsSource source,
        DatabaseCheck database,
        Certificates certificates,
        LiveConfig config,
        CancellationToken ct)
    {
        var storing = database.CheckHealthAsync(new(), ct);
        var (answers, current) = (await probe.AskAsync(ct, withVolumes: true), config.Current);
        var stats = source.Of(current, answers);
        Dictionary<string, ServiceHealth> services = new(stats.Services)
        {
            ["notifier"] = new(answers.Notifier.Error is null, answers.Notifier.Error),
            ["database"] = new((await storing).Status == HealthStatus.Healthy, (await storing).Description),
        };
        return SystemReport.From(
            current, answers, stats with { Services = services }, certificates.Fault is { } fault ? [fault] : []);
    }

    private static LogPage GetLog(HttpRequest request, RecentLog log)
    {
        var query = new QueryReader(request);
        string[] levels = [.. RecentLog.LevelNames];
        var least = Array.IndexOf(levels, query.Choice("level", levels));
        var words = (query.Text("q") ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (words.Length > 20)
            throw HttpError.BadRequest("The parameter q may have 20 words at most.");
        var lines = log.Read().Reverse()
            .Where(line => (int)line.Level >= least && words.All(word =>
                line.Message.Contains(word, StringComparison.OrdinalIgnoreCase)
                || line.Source.Equals(word, StringComparison.OrdinalIgnoreCase)))
            .Take(query.Whole("limit", 0, RecentLog.MostLines) ?? 200)
            .Select(line => new LogEntry(
                line.Id, line.Time.ToUnixTimeMilliseconds() / 1000.0, levels[(int)line.Level], line.Source, line.Message));
        return new(log.IsWhole, RecentLog.MostLines, [.. lines]);
    }
}
