using Egret.Config;
using Egret.Contracts;
using Egret.Tracker.Explaining;

namespace Egret.Tracker;

/// <summary>One tracker's turn with one camera: it takes one step at a time, and decides when to commit.</summary>
internal sealed class Watch : IDisposable
{
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(4);

    // Further back than any replay reaches, a time means that the clock was set back.
    private const long LongestReplayUs = 60 * Microseconds.PerSecond;

    private readonly string camera;
    private readonly CameraTracker tracker;
    private readonly ChangeWriter writer;
    private readonly NotebookKeeper notebook;
    private readonly RestingCheck resting;
    private readonly MainPictureQueue mainPictures;
    private readonly CheckpointRule checkpoints;
    private readonly bool leased;
    private readonly LiveConfig config;
    private readonly TimeProvider clock;
    private readonly CancellationToken running;
    private readonly SemaphoreSlim turn = new(1);
    private readonly CancellationTokenSource closing;
    private readonly CancellationTokenRegistration onStop;
    private readonly long startedAt;
    private long heardAt, committedAt, observedAt;
    private bool uncommitted, writeFailed;

    public Watch(
        string camera,
        CameraTracker tracker,
        ChangeWriter writer,
        NotebookKeeper notebook,
        DecoderService.DecoderServiceClient decoder,
        bool leased,
        LiveConfig config,
        TimeProvider clock,
        CancellationToken running)
    {
        (this.camera, this.tracker, this.writer, this.leased) = (camera, tracker, writer, leased);
        (this.notebook, this.config, this.clock, this.running) = (notebook, config, clock, running);
        (resting, mainPictures, checkpoints) = (new(decoder, tracker), new(camera, decoder, clock), new(tracker, leased));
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
        var repeated = leased && !seen.Interrupted && tracker.TimeUs - seen.TimeUs is >= 0 and < LongestReplayUs;
        if (repeated || seen.Sightings.Any(sighting => sighting.Box is null))
            return new([], []);
        seen = await resting.AddLooksAsync(seen, running);
        // Until the detector has looked, what was at rest is not known to be there still.
        if (resting.AwaitsFirstLook && seen is { Interrupted: false, Examined: [] })
        {
            notebook.Add(seen, []);
            return new([], []);
        }

        uncommitted |= !tracker.IsIdle || seen.Sightings.Count > 0;
        var changes = tracker.Observe(seen, current);
        mainPictures.Note(tracker.Scene, changes.Events, current);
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
            if (turn.CurrentCount > 0 && IsSilent())
                await StepAsync(null, current => new(IsSilent() ? EndUnseen(current) : new([], [])));
        }

        bool IsSilent() => clock.GetElapsedTime(tracker.IsResuming ? startedAt : heardAt) > CameraTracker.LongestAbsence;

        // A camera whose motion is switched off is not analysed, so there is nothing to wait for.
        Changes EndUnseen(CameraConfig current) =>
            tracker.IsResuming && current.Motion.Enabled ? tracker.EndUnseen(clock.NowUs(), current) : tracker.Finish();
    }

    /// <summary>Tracking waits only while the pictures are stored, and not while they are made.</summary>
    public async Task ReplacePicturesAsync()
    {
        await foreach (var made in mainPictures.MakeAllAsync(running))
        {
            await turn.WaitAsync(running);
            try
            {
                if (!writeFailed)
                    await writer.ReplacePicturesAsync(made, tracker, closing.Token);
            }
            finally
            {
                turn.Release();
            }
        }
    }

    /// <summary>Leaves open events for the camera's next tracker, if it is to have one.</summary>
    public async Task CloseAsync()
    {
        if (config.Current.Cameras.GetValueOrDefault(camera) is { Enabled: true })
            await StepAsync(null, _ => new(new Changes([], [])), isLast: true);
        else
            await StepAsync(null, _ => new(tracker.Finish()));
    }

    public void Dispose()
    {
        notebook.Close(camera);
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
            var changes = tracked.Mark(await step(current));
            if (!changes.IsEmpty || (uncommitted && (isLast || checkpoints.IsDue(clock.GetElapsedTime(committedAt)))))
            {
                (uncommitted, writeFailed) = (true, true);
                await writer.WriteAsync(changes, tracker, current.Snapshots.Quality, running, closing.Token);
                tracked.OnWritten(changes, clock);
                checkpoints.OnCommitted();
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
