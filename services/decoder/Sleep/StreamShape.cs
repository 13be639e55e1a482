using Egret.Contracts;
using Egret.Decoder.Video;

namespace Egret.Decoder.Sleep;

/// <summary>What a stream's packets tell without being decoded: their order, their spacing and their sizes.</summary>
internal sealed class StreamShape(StreamFormat format)
{
    private const int GapsRemembered = 16, FramesToBeSteady = 10;

    // About what a packet grows by when someone arrives who is a fifteenth of the picture high.
    private readonly int smallObjectBytes = Math.Max(150, format.Height / 4);
    private readonly UsualSize keyframeSize = new(), frameSize = new();
    private readonly long[] gapsUs = new long[GapsRemembered];
    private long gaps, steadyFrames;
    private long? newestUs, keyframeUs;
    private bool lastWasKeyframe;

    /// <summary>Whether it has B-frames, which are sent after a frame that is shown later.</summary>
    public bool Reorders { get; private set; }

    /// <summary>The longest recent step in time between frames that are not B-frames.</summary>
    public long LongestStepUs => gapsUs.Max();

    public double UsualStepUs => Math.Max(1, gapsUs.Average());

    /// <summary>Whether the last two packets were keyframes, as all are in MJPEG.</summary>
    public bool IsAllKeyframes { get; private set; }

    /// <summary>Whether the last keyframe is a whole picture. With intra refresh it is not.</summary>
    public bool HasWholeKeyframes { get; private set; }

    public long KeyframeIntervalUs { get; private set; }

    /// <summary>Whether packets vary so little that an object's arrival shows in their size.</summary>
    public bool HasSteadySizes => steadyFrames >= FramesToBeSteady;

    /// <summary>Whether the newest packet is a B-frame.</summary>
    public bool IsBetween { get; private set; }

    /// <summary>Whether the newest packet's size sets it apart from those before it.</summary>
    public bool StandsOut { get; private set; }

    public void Add(Packet packet)
    {
        IsBetween = packet.TimeUs < newestUs;
        Reorders |= IsBetween || packet.TimeUs != packet.DecodeTimeUs;
        (IsAllKeyframes, lastWasKeyframe) = (lastWasKeyframe && packet.Keyframe, packet.Keyframe);
        StandsOut = false;
        if (IsBetween)
            return;
        gapsUs[gaps++ % GapsRemembered] = packet.TimeUs - newestUs ?? 0;
        newestUs = packet.TimeUs;
        if (packet.Keyframe)
        {
            (KeyframeIntervalUs, keyframeUs) = (packet.TimeUs - keyframeUs ?? 0, packet.TimeUs);
            HasWholeKeyframes = Slices.AreIntra(format.Codec, packet);
        }

        var (usual, size) = (packet.Keyframe ? keyframeSize : frameSize, Slices.BytesIn(format.Codec, packet));
        // An object makes a keyframe smaller if it is plainer than what it hides.
        StandsOut = !usual.IsKnown || (packet.Keyframe ? Math.Abs(size - usual.Median) : size - usual.Median) > usual.Margin;
        usual.Add(size);
        steadyFrames = frameSize.IsKnown && frameSize.Margin <= smallObjectBytes ? steadyFrames + 1 : 0;
    }
}
