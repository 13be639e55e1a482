using Egret.Contracts;
using Egret.Recorder.Inputs.Video;

namespace Egret.Recorder.Inputs.Timing;

/// <summary>
/// Makes one unbroken timeline of a camera's stamps. A leap is spliced out where it happens, so the frames up to the next
/// keyframe are kept, and that keyframe starts a new run.
/// </summary>
internal sealed class VideoTimeline(Action<string> notice)
{
    private const long LongestStepBackUs = 500_000;
    private const long LongestStepAheadUs = 2 * Microseconds.PerSecond;
    private const long RelapseUs = 60 * Microseconds.PerSecond;

    private DecodeOrder order = new();
    private long spliceUs;
    private long newestUs;
    private long frameUs = 40_000;
    private long lastArrivalUs;
    private long? reanchoredAtUs;
    private bool leapt;

    public StreamClock Clock { get; } = new();

    /// <summary>The camera's clock has proved useless, so frames are timed as they arrive.</summary>
    public bool UsesArrivalTimes { get; private set; }

    /// <summary>Times on the stream's own clock, which <see cref="Clock"/> maps to the wall.</summary>
    public (long TimeUs, long DecodeUs, bool StartsRun) Next(VideoFrame frame, long stampUs, long arrivalUs)
    {
        var reanchor = frame.Keyframe && Clock.IsAdrift;
        if (reanchor)
        {
            UsesArrivalTimes |= Math.Abs(arrivalUs - (reanchoredAtUs ?? 0)) < RelapseUs;
            (order, spliceUs, reanchoredAtUs) = (new(), 0, arrivalUs);
            notice(UsesArrivalTimes
                ? "The camera's timestamps do not keep time, so frames are timed as they arrive."
                : "The stream and this machine's clock have moved apart, so a new run starts at this machine's time.");
        }

        var previousUs = order.LastDecodeUs;
        var (timeUs, decodeUs) = order.Next(Splice(UsesArrivalTimes ? arrivalUs : stampUs, arrivalUs), frame.Reorder);
        if (reanchor)
            Clock.Anchor(decodeUs, arrivalUs);
        frameUs += (Math.Min(decodeUs - previousUs ?? frameUs, Microseconds.PerSecond) - frameUs) / 4;
        (newestUs, lastArrivalUs) = (previousUs is null ? timeUs : Math.Max(newestUs, timeUs), arrivalUs);

        var startsRun = reanchor || (frame.Keyframe && leapt);
        leapt &= !startsRun;
        return (timeUs, decodeUs, startsRun);
    }

    private long Splice(long stampUs, long arrivalUs)
    {
        var timeUs = stampUs + spliceUs;
        var back = timeUs < order.LastDecodeUs - LongestStepBackUs;
        var aheadUs = Math.Max(LongestStepAheadUs, 8 * frameUs);
        var ahead = order.LastDecodeUs is not null && timeUs > newestUs + aheadUs && Clock.ToWall(timeUs) > arrivalUs + aheadUs;
        if (!back && !ahead)
            return timeUs;

        // A camera that restarts its encoder also pauses.
        var pauseUs = Math.Clamp(arrivalUs - lastArrivalUs, 0, RelapseUs);
        var splicedUs = newestUs + (pauseUs > LongestStepAheadUs ? pauseUs : frameUs);
        notice($"The camera's timestamps leapt {(back ? "back" : "ahead")}. A new run starts, and no footage is lost.");
        (spliceUs, leapt) = (splicedUs - stampUs, true);
        return splicedUs;
    }
}
