using Egret.Contracts;

namespace Egret.Decoder;

/// <summary>
/// What a camera that is behind leaves out. After a stall, late frames are decoded but not analysed, which soon catches it
/// up. Under lasting overload that decoding would leave no time to analyse, so packets are skipped up to a keyframe.
/// Each <c>now</c> is of one steady clock.
/// </summary>
internal sealed class SkipRule
{
    private static readonly TimeSpan SkipFramesAfter = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan SkipPacketsAfter = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan CatchUpWithin = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan OverloadAfter = TimeSpan.FromSeconds(4), CalmAfter = TimeSpan.FromSeconds(10);

    // Sooner than a frame is skipped, or packets would be decoded for frames that are then too late.
    private static readonly TimeSpan SkipInOverloadAfter = TimeSpan.FromSeconds(1);

    // Under overload no more than two seconds are given up at a time, with the jitter of a camera's clock.
    private const long LongestSkipUs = 2_050_000;

    private TimeSpan? lateSince, lastLoss;
    private TimeSpan lossesSince;
    private long? skippedUntilUs, keyframeUs, nextKeyframeUs;

    public long SkippedUs { get; private set; }

    public bool IsSkipping => skippedUntilUs is not null;

    public bool SkipsFrame(TimeSpan waited, TimeSpan now) => Note(waited > SkipFramesAfter, now);

    public bool SkipsPacket(Packet packet, TimeSpan waited, TimeSpan now)
    {
        var timeUs = packet.DecodeTimeUs;
        if (packet.Keyframe)
            (keyframeUs, nextKeyframeUs) = (timeUs, timeUs + (timeUs - keyframeUs));
        lateSince = waited > SkipFramesAfter ? lateSince ?? now : null;

        var cannotCatchUp = waited > SkipPacketsAfter || now - lateSince > CatchUpWithin;
        var overloaded = now - lastLoss < CalmAfter && lastLoss - lossesSince > OverloadAfter;
        var skips = cannotCatchUp
            || (!packet.Keyframe && IsSkipping)
            || (!packet.Keyframe
                && overloaded
                && waited > SkipInOverloadAfter
                && nextKeyframeUs - timeUs <= LongestSkipUs);
        SkippedUs += skips ? Math.Max(0, timeUs - skippedUntilUs ?? 0) : 0;
        skippedUntilUs = skips ? timeUs : null;
        return Note(skips, now);
    }

    private bool Note(bool lost, TimeSpan now)
    {
        if (lost)
            (lossesSince, lastLoss) = (now - lastLoss < CalmAfter ? lossesSince : now, now);
        return lost;
    }
}
