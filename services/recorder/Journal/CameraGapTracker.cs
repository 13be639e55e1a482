using Egret.Contracts;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Journal;

/// <summary>One camera's gaps. Each starts where footage or another gap ended, so every moment is accounted for.</summary>
/// <param name="current">The gap that the camera is in when this process starts to record it.</param>
/// <param name="save">Writes a gap into the journal of the given time; false if the disk refuses.</param>
internal sealed class CameraGapTracker(Gap? current, Func<Gap, long, bool> save, TimeProvider clock)
{
    public const string Stopped = "Egret was not running.";

    private const int MostRemembered = 256;

    // Two runs never meet exactly; less than this between them is not missing footage.
    private const long ShortestJumpUs = Us.Second;

    private readonly Lock gate = new();
    private readonly List<Gap> ended = [];
    private readonly Queue<Gap> unsaved = new();
    private long? footageEndUs;
    private long savedAtUs;

    /// <summary>The latest gaps, which the index may not have yet.</summary>
    public (List<Gap> Ended, Gap? Current) Recent()
    {
        lock (gate)
            return ([.. ended], current);
    }

    public void FootageEnds(long us) => footageEndUs = us;

    public void FootageStarts(long us)
    {
        if (current is null && us - footageEndUs > ShortestJumpUs)
            current = new(footageEndUs!.Value, us, GapCause.TimeJumped, "The stream started anew, or a clock leapt ahead.");
        End(us);
        Tick();
    }

    /// <param name="us">When the cause changed, if there is a gap already.</param>
    public void Begin(GapCause cause, string reason, long us)
    {
        if (current?.Cause == cause)
            return;
        var startUs = current is null ? footageEndUs ?? us : Math.Max(us, current.StartUs);
        End(startUs);
        lock (gate)
            current = new(startUs, startUs, cause, reason);
        Queue(current);
        Tick();
    }

    /// <summary>Saves a lasting gap each minute, so that after a crash it is known how long it had that cause.</summary>
    public void Tick()
    {
        if (current is not null && unsaved.Count == 0 && Math.Abs(clock.NowUs() - savedAtUs) >= Us.Minute)
            Queue(current with { EndUs = Math.Max(current.StartUs, clock.NowUs()) });
        while (unsaved.TryPeek(out var gap) && save(gap, Math.Max(gap.EndUs, clock.NowUs())))
        {
            unsaved.Dequeue();
            savedAtUs = clock.NowUs();
        }
    }

    public void Close()
    {
        End(clock.NowUs());
        Tick();
    }

    private void End(long us)
    {
        if (current is null)
            return;
        var gap = current with { EndUs = Math.Max(us, current.StartUs) };
        Queue(gap);
        lock (gate)
        {
            if (ended.Count == MostRemembered)
                ended.RemoveAt(0);
            ended.Add(gap);
            current = null;
        }
    }

    private void Queue(Gap gap)
    {
        if (unsaved.Count == MostRemembered)
            unsaved.Dequeue();
        unsaved.Enqueue(gap);
    }
}
