using Egret.Recorder.Journal;
using Egret.Recorder.Storage;
using Egret.Store;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Index;

/// <summary>
/// Keeps the index up with the files: all of them at start, daily and after damage, and each change as it comes.
/// </summary>
internal sealed partial class Indexer(
    Volume volume,
    IndexFile index,
    IndexReader reader,
    Reconciler reconciler,
    RecentChanges changes,
    DamageLog damage,
    StorageHealth health,
    TimeProvider clock,
    ILogger<Indexer> logger) : BackgroundService, IHostedLifecycleService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PatienceAtStop = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ScanInterval = TimeSpan.FromDays(1);

    private volatile Scan? scan;

    /// <summary>Called whenever the index has been through the whole volume.</summary>
    public event Action? Scanned;

    public bool HasScanned => scan is not null;

    /// <summary>Whether the index has been through the whole volume, though it may lack the latest changes.</summary>
    public bool Knows(long volumeId) => scan is { } last && last.Volume == volumeId && IsValid(last);

    public async Task CatchUpAsync(CancellationToken ct)
    {
        if (reader.TakeDamage() || (scan is not null && !File.Exists(index.Database.Path)))
        {
            LogRebuilding(logger, index.Database.Path);
            scan = null;
            index.Database.Delete();
        }

        var inspection = InspectionOf(volume.Claim());
        if (scan?.Volume != inspection.Volume || clock.GetElapsedTime(scan.At) > ScanInterval)
        {
            scan = null;
            await WarnOfAbsentVolumesAsync(inspection.Volume, ct);
            foreach (var hour in await reconciler.AllHoursAsync(inspection.Volume, ct))
                await reconciler.ReconcileAsync(hour, inspection, ct);
            scan = new(inspection.Volume, clock.GetTimestamp());
            await SettleAsync(inspection, ct);
            Scanned?.Invoke();
        }

        await SettleAsync(inspection, ct);
    }

    Task IHostedLifecycleService.StartingAsync(CancellationToken ct) => Task.CompletedTask;

    Task IHostedLifecycleService.StartedAsync(CancellationToken ct) => Task.CompletedTask;

    Task IHostedLifecycleService.StoppingAsync(CancellationToken ct) => Task.CompletedTask;

    /// <summary>Takes in the files that the stop has closed. What this misses, the next start finds.</summary>
    async Task IHostedLifecycleService.StoppedAsync(CancellationToken ct)
    {
        Task SettleLastAsync() =>
            scan is { } last && IsValid(last) ? SettleAsync(InspectionOf(last.Volume), ct) : Task.CompletedTask;
        await Task.Run(SettleLastAsync, ct).WaitAsync(PatienceAtStop, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (; ; await changes.Wakeup.WaitAsync(Interval, stoppingToken))
        {
            try
            {
                await CatchUpAsync(stoppingToken);
                health.Warn("index", null);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                if (SqliteDatabase.IsDamage(error))
                {
                    reader.NoteDamage();
                }
                else
                {
                    health.Warn("index", $"The index of recordings is behind: {error.Message} Recording goes on.");
                    await Task.Delay(RetryDelay, clock, stoppingToken);
                }
            }
        }
    }

    private Inspection InspectionOf(long volumeId) => new(volumeId, Repair: true, Thorough: false, Report);

    private async Task SettleAsync(Inspection inspection, CancellationToken ct)
    {
        foreach (var hour in changes.TouchedHours)
            await changes.SettleAsync(hour, () => reconciler.ReconcileAsync(hour, inspection, ct));
    }

    private bool IsValid(Scan last) => volume.FindId() == last.Volume && File.Exists(index.Database.Path);

    private async Task WarnOfAbsentVolumesAsync(long volumeId, CancellationToken ct) => health.Warn(
        "volume",
        (await reader.HoursAsync(ct)).Any(hour => hour.Volume != volumeId && hour.SizeBytes > 0)
            ? $"Some footage is on a disk that is not mounted at {volume.Root}. Mount it, or if it is gone for good, " +
                "stop Egret and run: egret doctor --forget-absent"
            : null);

    private void Report(Finding finding, string path)
    {
        if (finding == Finding.CutShort)
            LogSalvaged(logger, path);
        else if (finding is Finding.Unreadable or Finding.Newer)
            damage.Warn();
    }

    [LoggerMessage(LogLevel.Warning, "{Path} is damaged or gone. Rebuilding it from the recordings.")]
    private static partial void LogRebuilding(ILogger logger, string path);

    [LoggerMessage(LogLevel.Information, "{Path} was cut short. Its whole fragments are kept.")]
    private static partial void LogSalvaged(ILogger logger, string path);

    private sealed record Scan(long Volume, long At);
}
