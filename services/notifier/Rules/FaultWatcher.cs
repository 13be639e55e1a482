using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Sending;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Store;

namespace Egret.Notifier.Rules;

/// <summary>Asks the recorder and the hub, and sends what the <see cref="FaultLedger"/> makes of it, database or not.</summary>
internal sealed class FaultWatcher(
    LiveConfig config,
    RecorderService.RecorderServiceClient recorder,
    HubService.HubServiceClient hub,
    Outbox outbox,
    Couriers couriers,
    Loops loops,
    TimeProvider clock)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    public Task RunAsync(CancellationToken ct) =>
        loops.WhileAsync("Faults", current => Rulebook.IsInUse(current) ? "" : null, (_, running) => WatchAsync(running), ct);

    private async Task WatchAsync(CancellationToken ct)
    {
        var ledger = new FaultLedger();
        try
        {
            ledger.Recall(await outbox.FaultsAsync(ct));
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            // Better told twice than never.
        }

        using var timer = new PeriodicTimer(Interval, clock);
        while (await timer.WaitForNextTickAsync(ct))
        {
            var status = await BriefCall.OrNullAsync(options => recorder.GetStatusAsync(new(), options), ct);
            var nodes = config.Current.Hub is null
                ? null
                : await BriefCall.OrNullAsync(options => hub.ListNodesAsync(new(), options), ct);
            var notices = ledger.Step(config.Current, status, clock.NowUs(), nodes);
            try
            {
                await couriers.PostAsync(notices, ct);
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                // The outbox is likely on the disk that has failed.
                notices.ForEach(couriers.HandOver);
            }
        }
    }
}
