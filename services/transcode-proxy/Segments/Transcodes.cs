using Egret.Platform;

namespace Egret.TranscodeProxy.Segments;

/// <summary>Runs each wanted transcode once, a few at a time, and only for as long as someone waits for it.</summary>
internal sealed class Transcodes(Func<SegmentSource, CancellationToken, Task<byte[]>> encode, SegmentCache cache, int maxRunning)
{
    private readonly Dictionary<SegmentKey, Job> jobs = [];
    private readonly ConcurrencyGate slots = new(maxRunning);
    private long started;

    public CacheStats Stats
    {
        get
        {
            lock (jobs)
                return cache.Stats with { TranscodesPending = jobs.Count, TranscodesStarted = Interlocked.Read(ref started) };
        }
    }

    public async Task<byte[]> GetAsync(SegmentSource source, CancellationToken ct)
    {
        Job job;
        lock (jobs)
        {
            if (cache.Find(source.Key) is { } cached)
                return cached;
            job = jobs.GetValueOrDefault(source.Key) ?? Start(source);
            job.Viewers++;
        }

        try
        {
            return await job.Task.WaitAsync(ct);
        }
        finally
        {
            await LeaveAsync(source.Key, job, viewers: 1);
        }
    }

    /// <summary>Makes a segment that nobody has asked for yet, if a slot is free. A viewer who then asks takes it over.</summary>
    public async Task MakeAheadAsync(SegmentSource source, CancellationToken ct)
    {
        Job job;
        lock (jobs)
        {
            if (jobs.Count >= maxRunning || jobs.ContainsKey(source.Key) || cache.Contains(source.Key))
                return;
            job = Start(source);
        }

        await ((Task)job.Task).WaitAsync(ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await LeaveAsync(source.Key, job, viewers: 0);
    }

    private Job Start(SegmentSource source)
    {
        var stop = new CancellationTokenSource();
        return jobs[source.Key] = new(stop, Task.Run(() => RunAsync(source, stop.Token)));
    }

    private async Task<byte[]> RunAsync(SegmentSource source, CancellationToken ct)
    {
        using var turn = await slots.EnterAsync(ct);
        Interlocked.Increment(ref started);
        var bytes = await encode(source, ct);
        cache.Add(source.Key, bytes);
        return bytes;
    }

    /// <summary>The last to leave ends the job, and waits until it has ended.</summary>
    private async Task LeaveAsync(SegmentKey key, Job job, int viewers)
    {
        lock (jobs)
        {
            job.Viewers -= viewers;
            if (job.Viewers > 0 || !ReferenceEquals(jobs.GetValueOrDefault(key), job))
                return;
            jobs.Remove(key);
        }

        await job.Stop.CancelAsync();
        await ((Task)job.Task).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        job.Stop.Dispose();
    }

    private sealed record Job(CancellationTokenSource Stop, Task<byte[]> Task)
    {
        public int Viewers { get; set; }
    }
}
