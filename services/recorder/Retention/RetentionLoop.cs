using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Recorder.Index;
using Egret.Recorder.Peers;
using Egret.Recorder.Storage;
using Egret.Store.Retention;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Retention;

/// <summary>
/// Runs each kind of expiry in a loop of its own, so that a hung event database does not stop footage expiring.
/// </summary>
internal sealed partial class RetentionLoop(
    FootageRetention footage,
    PictureLimits pictures,
    HubLimitStore hub,
    HeldDeletions held,
    EventRetention events,
    JournalExpiry journals,
    SpaceGuard guard,
    Indexer indexer,
    DataFolder data,
    StorageHealth health,
    LiveConfig config,
    TimeProvider clock,
    ILogger<RetentionLoop> logger,
    OtherRecorders? others = null) : BackgroundService
{
    // A pass over a large archive takes a while. Resting this many times as long keeps it to a fraction of a core.
    private const int RestFactor = 500;
    private const int LongestRestInShortest = 20;

    private readonly WakeSignal footageDue = new(clock);
    private readonly WakeSignal eventsDue = new(clock);

    /// <summary>Lets a held deletion go ahead. Returns null if none has this id.</summary>
    public async Task<HeldDeletion?> ConfirmAsync(string id, CancellationToken ct)
    {
        var confirmed =
            await footage.ConfirmAsync(id, ct) ?? await pictures.ConfirmAsync(id, ct) ?? await ConfirmHubsAsync(id, ct);
        if (confirmed is null)
            return null;
        LogConfirmed(logger, confirmed.Message);
        Wake();
        return confirmed;
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        guard.ShortOfRoom += footageDue.Set;
        indexer.Scanned += eventsDue.Set;
        return Task.WhenAll(
            RepeatAsync("Old footage", footage.RunAsync, TimeSpan.FromSeconds(10), footageDue, stoppingToken),
            RepeatAsync("Old events", events.RunAsync, TimeSpan.FromMinutes(2), eventsDue, stoppingToken),
            RepeatAsync("Old journals", ct => Task.Run(journals.Run, ct), TimeSpan.FromHours(1), new(clock), stoppingToken),
            RepeatAsync("Confirmed footage", TakeConfirmedAsync, TimeSpan.FromSeconds(2), new(clock), stoppingToken),
            RepeatAsync("The hub's old pictures", AnnounceHubsAsync, TimeSpan.FromSeconds(5), new(clock), stoppingToken),
            FollowConfigAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "An admin has confirmed this: {Deletion}")]
    private static partial void LogConfirmed(ILogger logger, string deletion);

    private void Wake()
    {
        footageDue.Set();
        eventsDue.Set();
    }

    private async Task FollowConfigAsync(CancellationToken ct)
    {
        for (var (seen, written) = (config.Current, config.Unswitched); ; written = config.Unswitched)
        {
            seen = await config.NextAsync(seen, ct);
            if (!ReferenceEquals(written, config.Unswitched))
                Wake();
        }
    }

    private async Task AnnounceHubsAsync(CancellationToken ct)
    {
        var announces = config.Current.Hub is not null && (others?.Leads ?? true);
        var limits = announces ? (await hub.ListAsync(ct)).ToDictionary() : [];
        foreach (var name in (string[])[HubLimitStore.MaxGb, HubLimitStore.HistoryDays])
            held.Set(name, limits.GetValueOrDefault(name));
    }

    private async Task<HeldDeletion?> ConfirmHubsAsync(string id, CancellationToken ct)
    {
        var confirmed = await hub.ConfirmAsync(id, ct);
        await AnnounceHubsAsync(ct);
        return confirmed;
    }

    private async Task TakeConfirmedAsync(CancellationToken ct)
    {
        var files = new HeldFiles(data);
        if (!files.IsWaiting)
            return;
        foreach (var id in files.Confirmed())
            await ConfirmAsync(id, ct);
        files.ForgetConfirmed();
    }

    private async Task RepeatAsync(
        string what, Func<CancellationToken, Task> pass, TimeSpan shortestRest, WakeSignal due, CancellationToken ct)
    {
        await Task.Yield();
        while (true)
        {
            var started = clock.GetTimestamp();
            try
            {
                await pass(ct);
                health.Warn(what, null);
            }
            catch (Exception error) when (!ct.IsCancellationRequested)
            {
                health.Warn(what, $"{what} cannot be deleted just now: {error.Message}");
            }

            var rest = Math.Clamp(clock.GetElapsedTime(started) / shortestRest * RestFactor, 1, LongestRestInShortest);
            await due.WaitAsync(shortestRest * rest, ct);
        }
    }
}
