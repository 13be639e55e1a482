namespace Egret.Decoder.Sleep;

/// <summary>
/// Which packets a quiet camera may leave undecoded: those of the last 2 seconds before a keyframe. So no visit of
/// that length goes unseen, whatever the keyframe interval, and with one of 2 seconds only keyframes are decoded.
/// </summary>
internal sealed class SleepRule
{
    // Two seconds, and the jitter of a camera's clock.
    public const long LongestUnseenUs = 2_050_000;

    // Waking decodes the whole group again. Past this, that takes too long, and sleep saves too little.
    private const long LongestIntervalUs = 6_100_000;

    private long? keyframeUs;
    private long intervalUs = long.MaxValue;

    public void OnKeyframe(long timeUs)
    {
        intervalUs = timeUs - keyframeUs ?? long.MaxValue;
        keyframeUs = timeUs;
    }

    /// <param name="seenUs">The time of the last frame that was analysed.</param>
    public bool MayHold(long packetUs, long seenUs) =>
        intervalUs <= LongestIntervalUs
        && keyframeUs + intervalUs - seenUs <= LongestUnseenUs
        // The keyframe may be late.
        && packetUs - seenUs <= LongestUnseenUs;
}
