using Egret.Contracts;

namespace Egret.Recorder.Inputs.Timing;

/// <summary>
/// Maps one track's own clock to the wall clock. The network only ever delays a frame, so the least delay in a window
/// is the best measure of the clocks' difference. That is worked off gradually, which keeps motion smooth.
/// </summary>
internal sealed class StreamClock
{
    private const long WindowUs = 10 * Microseconds.PerSecond;
    private const long ToleratedErrorUs = 50_000;
    private const long HopelessErrorUs = 5 * Microseconds.PerSecond;
    private const double CorrectedWithinUs = 3 * WindowUs;
    private const double FastestCorrection = 0.05;

    private long offsetUs;
    private long lastStreamUs;
    private long windowStartUs;
    private long leastDelayUs = long.MaxValue;
    private double correction;

    public bool IsAnchored { get; private set; }

    /// <summary>The clocks differ by more than nudging can mend.</summary>
    public bool IsAdrift { get; private set; }

    public long ToWall(long streamUs) => streamUs + offsetUs;

    public void Anchor(long streamUs, long wallUs)
    {
        (offsetUs, lastStreamUs, windowStartUs) = (wallUs - streamUs, streamUs, wallUs);
        (leastDelayUs, correction, IsAnchored, IsAdrift) = (long.MaxValue, 0, true, false);
    }

    /// <summary>For the first frames, which often come in a burst, while none has been given a time.</summary>
    public void Settle(long streamUs, long arrivalUs)
    {
        if (!IsAnchored || arrivalUs < ToWall(streamUs))
            Anchor(streamUs, arrivalUs);
    }

    public void Observe(long streamUs, long arrivalUs)
    {
        offsetUs += (long)(correction * (streamUs - lastStreamUs));
        lastStreamUs = streamUs;
        leastDelayUs = Math.Min(leastDelayUs, arrivalUs - ToWall(streamUs));
        if (Math.Abs(arrivalUs - windowStartUs) < WindowUs)
            return;

        var errorUs = leastDelayUs - Math.Clamp(leastDelayUs, -ToleratedErrorUs, ToleratedErrorUs);
        IsAdrift = Math.Abs(errorUs) > HopelessErrorUs;
        correction = Math.Clamp(errorUs / CorrectedWithinUs, -FastestCorrection, FastestCorrection);
        (windowStartUs, leastDelayUs) = (arrivalUs, long.MaxValue);
    }
}
