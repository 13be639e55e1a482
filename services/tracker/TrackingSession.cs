using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Events.Pictures;
using Egret.Os;
using Egret.Tracker.Explaining;

namespace Egret.Tracker;

/// <summary>One tracker's turn with one camera: it takes one step at a time, and decides when to commit.</summary>
internal sealed class TrackingSession : IDisposable
{
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(4);

    // Further back than any replay reaches, a time means that the clock was set back.
    private const long LongestReplayUs = 60 * Microseconds.PerSecond;

    private readonly string camera;
    private readonly CameraTracker tracker;
    private readonly TrackerCheckpoints checkpoints;
    private readonly SubjectPaths paths;
    private readonly ObservationLogWriter observationLog;
    private readonly RestingCheck resting;
    private readonly CheckpointRule rule;
    private readonly LiveConfig config;
    private readonly TimeProvider clock;
    private readonly CancellationToken running;
    private readonly SemaphoreSlim turn = new(1);
    private readonly CancellationTokenSource closing;
    private readonly CancellationTokenRegistration onStop;
    private readonly long startedAt;
    private long heardAt, committedAt, observedAt;
    private bool uncommitted, writeFailed;

    public TrackingSession(
        string camera,
        CameraTracker tracker,
        TrackerCheckpoints checkpoints,
        SubjectPaths paths,
        ObservationLogWriter observationLog,
        DecoderService.DecoderServiceClient decoder,
        LiveConfig config,
        TimeProvider clock,
        CancellationToken running)
    {
        (this.camera, this.tracker, this.checkpoints, this.paths) = (camera, tracker, checkpoints, paths);
        (this.observationLog, this.config, this.clock, this.running) = (observationLog, config, clock, running);
        (resting, rule) = (new(decoder, tracker), new(tracker, checkpoints.IsReplayed));
        startedAt = heardAt = committedAt = observedAt = clock.GetTimestamp();
        // Changes in hand are finished even when told to stop, but not for ever.
        closing = new(Timeout.InfiniteTimeSpan, clock);
        onStop = running.Register(() => closing.CancelAfter(ClosingTime));
    }

    /// <summary>Since a frame's findings were last dealt with.</summary>
    public TimeSpan Idle => clock.GetElapsedTime(observedAt);

    /// <returns>Whether a successor could do without this observation and those before it.</returns>
    public ValueTask<bool> ObserveAsync(Observation seen) => StepAsync(seen, async current =>
    {
        var repeated = checkpoints.IsReplayed && !seen.Interrupted && tracker.TimeUs - seen.TimeUs is >= 0 and < LongestReplayUs;
        if (repeated || seen.Sightings.Any(sighting => sighting.Box is null))
            return Changes.None;
        seen = await resting.AddLooksAsync(seen, running);
        // Until the detector has looked, what was at rest is not known to be there still.
        if (resting.AwaitsFirstLook && seen is { Interrupted: false, Examined: [] })
        {
            observationLog.Add(seen, []);
            return Changes.None;
        }

        uncommitted |= !tracker.IsIdle || seen.Sightings.Count > 0;
        var changes = tracker.Observe(seen, current);
        if (!seen.Interrupted)
            observationLog.Add(seen, tracker.Explain(seen));
        return changes;
    });

    /// <summary>A camera that has gone silent sends no time by which its events could end.</summary>
    public Task EndWhenSilentAsync()
    {
        return clock.RepeatAsync(CameraTracker.LongestAbsence / 4, CheckAsync, failed: null, running, waitFirst: true);

        async Task CheckAsync(CancellationToken _)
        {
            if (turn.CurrentCount > 0 && IsSilent())
                await StepAsync(null, current => new(IsSilent() ? EndUnseen(current) : Changes.None));
        }

        bool IsSilent() => clock.GetElapsedTime(tracker.IsResuming ? startedAt : heardAt) > CameraTracker.LongestAbsence;

        // A camera whose motion is switched off is not analysed, so there is nothing to wait for.
        Changes EndUnseen(CameraConfig current) =>
            tracker.IsResuming && current.Motion.Enabled ? tracker.EndUnseen(clock.NowUs(), current) : tracker.Finish();
    }

    /// <summary>Leaves open events for the camera's next tracker, if it is to have one.</summary>
    public async Task CloseAsync()
    {
        if (config.Current.Cameras.GetValueOrDefault(camera) is { Enabled: true })
            await StepAsync(null, _ => new(Changes.None), isLast: true);
        else
            await StepAsync(null, _ => new(tracker.Finish()));
    }

    public void Dispose()
    {
        observationLog.Close(camera);
        onStop.Dispose();
        closing.Dispose();
        turn.Dispose();
    }

    private async ValueTask<bool> StepAsync(Observation? cause, Func<CameraConfig, ValueTask<Changes>> step, bool isLast = false)
    {
        await turn.WaitAsync(closing.Token);
        try
        {
            // The tracker is then ahead of the database, and its successor starts from the last commit.
            if (writeFailed)
                return false;
            var current = config.Current.Cameras.GetValueOrDefault(camera) ?? new() { Name = camera };
            using var tracked = new TrackedStep(cause);
            var changes = await step(current);
            var jobs = cause is null ? [] : paths.Note(tracker.Scene, changes.Events, current);
            if (!changes.IsEmpty || (uncommitted && (isLast || rule.IsDue(clock.GetElapsedTime(committedAt)))))
            {
                (uncommitted, writeFailed) = (true, true);
                var report = changes.ToReport() with { Jobs = jobs, TraceParent = tracked.Mark(changes) };
                await checkpoints.CommitAsync(report, tracker, closing.Token);
                tracked.OnWritten(changes, clock);
                rule.OnCommitted();
                (uncommitted, writeFailed, committedAt) = (false, false, clock.GetTimestamp());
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
