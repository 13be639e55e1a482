using Egret.Alerting;
using Egret.Config;
using Egret.Config.Watching;
using Egret.Contracts;
using Egret.Notifier.Channels;
using Egret.Notifier.Sending;
using Egret.Os;
using Egret.Platform;
using Egret.Store;

namespace Egret.Notifier.Rules;

/// <summary>Asks every service, and sends what the <see cref="FaultNotificationPolicy"/> makes of it, database or not.</summary>
internal sealed class FaultWatcher(
    LiveConfig config,
    ServiceProbe probe,
    NotifierHealth health,
    LocaleSource locales,
    NotificationOutbox outbox,
    NotificationDispatcher dispatcher,
    Loops loops,
    TimeProvider clock,
    ConfigStatus? file = null)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    public Task RunAsync(CancellationToken ct) =>
        loops.WhileAsync(
            "Faults", current => NotificationRouter.IsInUse(current) ? "" : null, (_, running) => WatchAsync(running), ct);

    private async Task WatchAsync(CancellationToken ct)
    {
        var policy = new FaultNotificationPolicy();
        try
        {
            policy.Recall(await outbox.FaultsAsync(ct));
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            // Better told twice than never.
        }

        await clock.RepeatAsync(Interval, running => CheckAsync(policy, running), failed: null, ct, waitFirst: true);
    }

    private async Task CheckAsync(FaultNotificationPolicy policy, CancellationToken ct)
    {
        // Asked directly, since a call to itself could run out of time while the database does not answer.
        var services = await probe.AskAsync(ct) with { Notifier = new(await health.ReadAsync(ct)) };
        var (zone, current, nowUs) = ((await locales.ReadAsync(ct)).Zone, config.Current, clock.NowUs());
        var notices = policy.Step(new(current, zone), new(current, services, file?.Report.Errors ?? [], nowUs), nowUs);
        try
        {
            await dispatcher.EnqueueAsync(notices, ct);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            // The outbox is likely on the disk that has failed.
            notices.ForEach(dispatcher.HandOver);
        }
    }
}
