using Egret.Recorder.Index;
using Microsoft.Extensions.Hosting;

namespace Egret.Recorder.Writing;

/// <summary>Forces open recordings onto the disk. On its own thread, so that a slow sync delays no write.</summary>
internal sealed class Syncer(RecentChanges changes) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.Factory.StartNew(
        () =>
        {
            while (!stoppingToken.WaitHandle.WaitOne(Interval))
            {
                foreach (var file in changes.OpenFiles)
                    file.Sync();
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);
}
