using System.Diagnostics;
using Egret.Config;

namespace Egret.Gateway.Status;

internal sealed class StatsSource(ServiceProbe probe, LiveConfig config, TimeProvider clock)
{
    // Built at the first request, so the time before that comes from the process.
    private readonly TimeSpan uptimeAtFirst = ProcessAge();
    private readonly long first = clock.GetTimestamp();

    public async Task<Stats> ReadAsync(CancellationToken ct) => Of(config.Current, await probe.AskAsync(ct));

    public Stats Of(EgretConfig current, ServiceAnswers answers) =>
        Stats.From(current, answers, uptimeAtFirst + clock.GetElapsedTime(first), clock.GetUtcNow());

    private static TimeSpan ProcessAge()
    {
        using var process = Process.GetCurrentProcess();
        return DateTime.UtcNow - process.StartTime.ToUniversalTime();
    }
}
