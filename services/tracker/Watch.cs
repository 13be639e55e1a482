using Egret.Config;
using Egret.Contracts;
using Egret.Tracker.Explaining;

namespace Egret.Tracker;

/// <summary>One tracker's turn with one camera: it takes one step at a time, and decides when to commit.</summary>
internal sealed class Watch : IDisposable
{
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(4);

    // Between changes, a successor gets the same state by replaying at most this much.
    private static readonly TimeSpan CheckpointEvery = TimeSpan.FromSeconds(10);

    // Further back than any replay reaches, a time means that the clock was set back.
    private const long LongestReplayUs = 60 * Microseconds.PerSecond;

    private readonly string camera;
    private readonly CameraTracker tracker;
    private readonly ChangeWriter writer;
    private readonly NotebookKeeper notebook;
    private readonly bool leased;
    private readonly LiveConfig config;
    private readonly TimeProvider clock;
    private readonly CancellationToken running;
    private readonly SemaphoreSlim turn = new(1);
    private readonly CancellationTokenSource closing;
    private readonly CancellationTokenRegistration onStop;
    private long heardAt, committedAt, observedAt;
    private bool uncommitted;

    public Watch(
        string camera,
        CameraTracker tracker,
        ChangeWriter writer,
        NotebookKeeper notebook,
        bool leased,
        LiveConfig config,
        TimeProvider clock,
        CancellationToken running)
    {
        (this.camera, this.tracker, this.writer, this.leased) = (camera, tracker, writer, leased);
        (this.notebook, this.config, this.clock, this.running) = (notebook, config, clock, running);
        heardAt = committedAt = observedAt = clock.GetTimestamp();
        // Changes in hand are finished even when told to stop, but not for ever.
        closing = new(Timeout.InfiniteTimeSpan, clock);
        onStop = running.Register(() => closing.CancelAfter(ClosingTime));
    }

    /// <summary>Since a frame's findings were last dealt with.</summary>
    public TimeSpan Idle => clock.GetElapsedTime(observedAt);

    /// <returns>Whether a successor could do without this observation and those before it.</returns>
    public ValueTask<bool> ObserveAsync(Observation seen) => StepAsync(seen, current =>
    {
        var repeated = leased && !seen.Interrupted && tracker.TimeUs - seen.TimeUs is >= 0 and < LongestReplayUs;
        if (repeated || seen.Sightings.Any(sighting => sighting.Box is null))
            return new([], []);
        uncommitted |= !tracker.IsIdle || seen.Sightings.Count > 0;
        var changes = tracker.Observe(seen, current);
        if (!seen.Interrupted)
            notebook.Add(seen, tracker.Explain(seen));
        return changes;
    });

    /// <summary>A camera that has gone silent sends no time by which its events could end.</summary>
    public async Task EndWhenSilentAsync()
    {
        using var timer = new PeriodicTimer(CameraTracker.LongestAbsence / 4, clock);
        while (await timer.WaitForNextTickAsync(running))
        {
            if (turn.CurrentCount > 0 && clock.GetElapsedTime(heardAt) > CameraTracker.LongestAbsence)
                await FinishAsync();
        }
    }

    public async Task FinishAsync() => await StepAsync(null, _ => tracker.Finish());

    public void Dispose()
    {
        notebook.Close(camera);
        onStop.Dispose();
        closing.Dispose();
        turn.Dispose();
    }

    private async ValueTask<bool> StepAsync(Observation? cause, Func<CameraConfig, Changes> step)
    {
        await turn.WaitAsync(closing.Token);
        try
        {
            var current = config.Current.Cameras.GetValueOrDefault(camera) ?? new() { Name = camera };
            using var tracked = new TrackedStep(cause);
            var changes = tracked.Mark(step(current));
            if (!changes.IsEmpty || (leased && uncommitted && clock.GetElapsedTime(committedAt) > CheckpointEvery))
            {
                uncommitted = true;
                await writer.WriteAsync(changes, tracker, current.Snapshots.Quality, running, closing.Token);
                tracked.OnWritten(changes, clock);
                (uncommitted, committedAt) = (false, clock.GetTimestamp());
            }

            heardAt = clock.GetTimestamp();
            observedAt = cause is { Interrupted: false } ? heardAt : observedAt;
            return !uncommitted;
        }
        finally
        {
            turn.Release();
        }
    }
}
