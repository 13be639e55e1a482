using Egret.Os;
using Microsoft.Extensions.Hosting;

namespace Egret.Host.Serving;

/// <summary>
/// A packet lives for one keyframe interval, just long enough to be promoted, and the runtime then lets dead ones pile
/// up: over 10 MB a camera in each process. Collecting at about that interval frees them for a few milliseconds' work.
/// </summary>
internal sealed class HeapTrimmer(TimeProvider clock) : BackgroundService
{
    private const long SlackBytes = 4 << 20;
    private const int DeepEveryTicks = 140;

    private long tick, liveBytes, allocatedBytes;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        clock.RepeatAsync(TimeSpan.FromSeconds(2.2), Trim, failed: null, stoppingToken, waitFirst: true);

    private void Trim()
    {
        tick++;
        // Starting up, and loading a model, leave tens of megabytes that ordinary collections keep for reuse.
        if (tick % DeepEveryTicks == 4)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        if (tick % 4 == 0)
            NativeHeap.Trim();
        if (GC.GetTotalAllocatedBytes() - allocatedBytes < SlackBytes / 4)
            return;
        allocatedBytes = GC.GetTotalAllocatedBytes();
        GC.Collect(1);
        if (GC.GetTotalMemory(forceFullCollection: false) > (liveBytes * 5 / 4) + SlackBytes)
        {
            GC.Collect();
            liveBytes = GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
