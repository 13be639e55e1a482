using Egret.Contracts;

namespace Egret.Decoder.Sleep;

/// <summary>
/// Rings when the packets between keyframes grow past anything seen while the camera was quiet. That catches a car
/// that passes between two keyframes. Under constant bit rate it never rings, so nothing else relies on it.
/// </summary>
internal sealed class SizeAlarm
{
    private const long WindowUs = 400_000;
    private const double Margin = 1.3;

    // In a scene so still that its packets are nearly empty, any flicker would double them.
    private const int LeastRiseBytes = 400;
    private const double HalfLifeUs = 120e6;

    private long windowStartUs;
    private long bytes;
    private int count;
    private double? unjudged;
    private double quietBytes;

    public bool Ringing { get; private set; }

    /// <param name="quiet">Whether the frames analysed so far showed nothing.</param>
    public void Observe(Packet packet, bool quiet)
    {
        if (packet.Keyframe)
            return;
        bytes += packet.Data.Length;
        count++;
        var spanUs = packet.DecodeTimeUs - windowStartUs;
        if (spanUs is >= 0 and < WindowUs)
            return;

        // The window before has been decoded by now if it rang, so a false alarm is learnt as well.
        if (quiet && unjudged is { } size)
            quietBytes = Math.Max(size, quietBytes * Math.Pow(0.5, Math.Min(Math.Abs(spanUs), 2 * WindowUs) / HalfLifeUs));
        var mean = (double)bytes / count;
        unjudged = quiet ? mean : null;
        Ringing = mean > (quietBytes * Margin) + LeastRiseBytes;
        (windowStartUs, bytes, count) = (packet.DecodeTimeUs, 0, 0);
    }
}
