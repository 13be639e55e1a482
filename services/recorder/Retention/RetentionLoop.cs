using Egret.Recorder.Index;
using Egret.Recorder.Storage;
using Microsoft.Extensions.Hosting;

namespace Egret.Recorder.Retention;

/// <summary>
/// Runs each kind of expiry in a loop of its own, so that a hung event database does not stop footage expiring.
/// </summary>
internal sealed class RetentionLoop(
    FootageExpiry footage, EventExpiry events, Indexer indexer, StorageHealth health, TimeProvider clock) : BackgroundService
{
    // A pass over a large archive takes seconds. Resting this many times as long keeps it to a fraction of a core.
    private const int RestFactor = 300;
    private const int LongestRestInShortest = 20;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(
        RepeatAsync("Footage over storage.max_gb", footage.DeleteOverLimitAsync, TimeSpan.FromSeconds(5), stoppingToken),
        RepeatAsync("Expired footage", footage.DeleteExpiredAsync, TimeSpan.FromSeconds(30), stoppingToken),
        RepeatAsync("Expired events", events.RunAsync, TimeSpan.FromMinutes(2), stoppingToken));

    private async Task RepeatAsync(
        string what, Func<CancellationToken, Task<bool>> pass, TimeSpan shortestRest, CancellationToken ct)
    {
        var caughtUp = new Wakeup();
        indexer.CaughtUp += caughtUp.Call;
        await Task.Yield();
        while (!ct.IsCancellationRequested)
        {
            var started = clock.GetTimestamp();
            try
            {
                if (!await pass(ct))
                {
                    await caughtUp.WaitAsync(shortestRest, clock, ct);
                    continue;
                }

                health.Warn(what, null);
            }
            catch (Exception error) when (!ct.IsCancellationRequested)
            {
                health.Warn(what, $"{what} cannot be deleted just now: {error.Message}");
            }

            var rest = Math.Clamp(clock.GetElapsedTime(started) / shortestRest * RestFactor, 1, LongestRestInShortest);
            await Task.Delay(shortestRest * rest, clock, ct);
        }
    }
}
