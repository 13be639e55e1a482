using System.Diagnostics;
using Egret.Config;
using Egret.Store.Switches;
using Switch = Egret.Store.Switches.Switch;

namespace Egret.Alerting;

public sealed class StatsSource(ServiceProbe probe, LiveConfig config, SwitchStore switches, TimeProvider clock)
{
    // Built at the first request, so the time before that comes from the process.
    private readonly TimeSpan uptimeAtFirst = ProcessAge();
    private readonly long first = clock.GetTimestamp();

    public async Task<Stats> ReadAsync(CancellationToken ct) => Of(config.Current, await probe.AskAsync(ct));

    public Stats Of(EgretConfig current, ServiceAnswers answers)
    {
        var now = clock.GetUtcNow();
        var alerts = new AlertCheck(current, now, answers, camera => switches.ValueOf(camera, Switch.SuspendedUntil));
        return Stats.From(current, answers, alerts, uptimeAtFirst + clock.GetElapsedTime(first), now);
    }

    private static TimeSpan ProcessAge()
    {
        using var process = Process.GetCurrentProcess();
        return DateTime.UtcNow - process.StartTime.ToUniversalTime();
    }
}
