using Egret.Contracts;

namespace Egret.Recorder.Inputs.Files;

/// <summary>Plays a file in real time. ffmpeg is held back by its full pipe, so it always has the next frame ready.</summary>
internal sealed class Pacer(TimeProvider clock)
{
    private const long LongestWaitUs = 5 * Microseconds.PerSecond;

    private long? started;
    private long? shiftUs;
    private long endUs;
    private long newestUs;
    private long skippedUs;

    /// <summary>The next frame is the file's first again.</summary>
    public void Rewind() => shiftUs = null;

    /// <summary>Returns the frame's time since playing began, and how long ago it was due.</summary>
    public (long StampUs, long LateUs) WaitFor(long timeUs, bool isVideo, CancellationToken ct)
    {
        var stampUs = timeUs + (shiftUs ??= endUs - timeUs);
        if (isVideo && stampUs > newestUs)
            (endUs, newestUs) = (stampUs + Math.Min(stampUs - newestUs, Microseconds.PerSecond), stampUs);

        var lateUs = (long)clock.GetElapsedTime(started ??= clock.GetTimestamp()).TotalMicroseconds + skippedUs - stampUs;

        // A hole in the file is not waited out, and time lost to a frozen machine is not made up.
        if (Math.Abs(lateUs) > LongestWaitUs)
            (skippedUs, lateUs) = (skippedUs - lateUs, 0);
        if (lateUs >= 0 || !isVideo)
            return (stampUs, lateUs);
        ct.WaitHandle.WaitOne(TimeSpan.FromMicroseconds(-lateUs));

        // Otherwise a stop would empty the pipe at once, as seconds of footage dated in the future.
        ct.ThrowIfCancellationRequested();
        return (stampUs, 0);
    }
}
