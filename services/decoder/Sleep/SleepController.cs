using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Video;

namespace Egret.Decoder.Sleep;

internal enum SleepStep
{
    Sleep,

    /// <summary>The packet is a keyframe whose picture has to be compared with the scene.</summary>
    Look,
    Wake,
}

/// <summary>Decides whether a quiet camera can sleep, which of its packets are then probed, and when it wakes.</summary>
internal sealed class SleepController(StreamFormat format, CameraConfig camera, KeptPackets kept, SingleFrameDecoder decoder)
{
    // What is too slow for probes is found in a whole picture. Up to 720p each keyframe is looked at; at 1080p that would
    // cost as much as all the probes.
    private const int SmallPixels = 1280 * 720;
    private const long LargeLookEveryUs = 10_000_000;

    // With keyframes further apart than this, the frames between are decoded to get a picture.
    private const long LongestUnseenUs = 12_000_000;

    // Each probe reads the frames of a tenth of a second. At a high frame rate one alone shows little movement, or none if
    // it repeats the last.
    private const double ProbeSpanUs = 95_000;

    // The analysis calls a camera quiet after a second without motion. It must also have seen what came just after a frame.
    private const long KnownQuietUs = 900_000, AftermathUs = 200_000;

    // Trees make for a look at every keyframe. Where rain or wind fills the view, probes are given up for a while.
    private const double SomeNoise = 0.02, TooMuchNoise = 1 / 3.0;
    private const long RetryAfterUs = 30_000_000;

    // Above 18 frames a second, a distant person moves so little in a frame that patchy noise can hide a brief event.
    private const int FastStepUs = 55_000, FastProbesToLearn = 48;
    private const float PatchyNoise = 4;

    // An event takes two analysed frames, so a probe for every two finds it.
    private readonly long probeEveryUs = Math.Min(400_000, Microseconds.FromSeconds(2 / camera.Detect.Fps));
    private readonly FrameProber prober = new(format, camera, decoder);
    private long learntUs = long.MinValue, probedUs, pictureUs, lastProbed = -1;
    private long? alarmUs;
    private int framesToRead;
    private bool unsure;

    public StreamShape Shape { get; } = new(format);

    /// <summary>Whether an event would be noticed asleep.</summary>
    public bool IsReady =>
        alarmUs is null && (Shape.IsAllKeyframes ? Shape.HasWholeKeyframes : CanProbe && IsLearnt && !IsTooNoisy);

    private bool IsFast => Shape.UsualStepUs < FastStepUs;

    private bool IsLearnt => prober.IsLearnt && (!IsFast || prober.Count >= FastProbesToLearn);

    private bool IsTooNoisy => prober.NoisyShare > TooMuchNoise || (IsFast && IsLearnt && prober.UsualMost > PatchyNoise);

    // H.265 takes vectors from the frame before, so a lone frame shows only what is redrawn, and the frame that shows it
    // has to be known by its size.
    private bool CanProbe =>
        Shape.HasWholeKeyframes
        && (format.Codec == VideoCodec.H264 || Shape.HasSteadySizes)
        && (!Shape.Reorders || Shape.LongestStepUs <= probeEveryUs * 11 / 10);

    private bool LooksAtEachKeyframe =>
        format.Width * format.Height <= SmallPixels || Shape.Reorders || prober.NoisyShare > SomeNoise;

    /// <summary>A picture has been analysed, awake or asleep.</summary>
    public void OnAnalysed(long timeUs, bool quiet)
    {
        (pictureUs, probedUs) = (timeUs, Math.Max(probedUs, timeUs));
        if (!quiet)
        {
            alarmUs = null;
            decoder.Dispose();
        }
        else if (timeUs >= alarmUs + AftermathUs)
        {
            prober.LearnFalseAlarm();
            alarmUs = null;
        }

        if (IsTooNoisy)
        {
            prober.ForgetAll();
            learntUs = timeUs + RetryAfterUs;
        }
    }

    /// <summary>Learns from the frames that the analysis has found quiet, until it has had enough of them.</summary>
    public void Learn()
    {
        if (IsLearnt || !CanProbe || Shape.IsAllKeyframes)
            return;
        for (var number = kept.FirstAfter(Math.Max(learntUs, pictureUs - KnownQuietUs)); number < kept.End; number++)
        {
            if (kept[number].TimeUs > pictureUs - AftermathUs)
                break;
            if (kept[number].Keyframe || kept[number].TimeUs <= learntUs || IsBetween(number))
                continue;
            prober.Learn(kept, number);
            learntUs = kept[number].TimeUs;
        }
    }

    /// <summary>Takes over from the analysis, at the newest packet.</summary>
    public SleepStep FallAsleep()
    {
        prober.ForgetRecent();
        (unsure, framesToRead, probedUs) = (false, 0, pictureUs);
        // A decoder that reorders has taken packets whose frames it has not given yet.
        for (var number = kept.FirstAfter(pictureUs); number < kept.End - 1; number++)
        {
            if (!IsBetween(number) && (kept[number].Keyframe || Probe(number) == SleepStep.Wake))
                return SleepStep.Wake;
        }

        return Watch();
    }

    /// <summary>Considers the newest packet.</summary>
    public SleepStep Watch()
    {
        var (number, packet) = (kept.End - 1, kept[kept.End - 1]);
        var due = packet.TimeUs - probedUs >= probeEveryUs * 9 / 10;
        if (Shape.IsAllKeyframes)
            return due ? SleepStep.Look : SleepStep.Sleep;
        if (!packet.Keyframe)
        {
            if (packet.TimeUs - pictureUs > LongestUnseenUs)
                return SleepStep.Wake;
            // B-frames are never probed, so each of the others is.
            if (unsure || framesToRead > 0 || Shape.StandsOut || Shape.Reorders)
                return Shape.IsBetween ? SleepStep.Sleep : Probe(number);
            return due ? Probe(UnlessRepeat(number)) : SleepStep.Sleep;
        }

        var look = LooksAtEachKeyframe
            || Shape.StandsOut
            || packet.TimeUs + Shape.KeyframeIntervalUs - pictureUs > LargeLookEveryUs + (probeEveryUs / 2);
        // A keyframe says nothing of movement, so the frame before it takes its turn.
        if (due && IsUnread(number - 1) && !look && Probe(UnlessRepeat(number - 1)) == SleepStep.Wake)
            return SleepStep.Wake;
        return look || unsure ? SleepStep.Look : SleepStep.Sleep;
    }

    private bool IsUnread(long number) => number > lastProbed && number >= kept.First && !kept[number].Keyframe;

    // A camera with a slow shutter repeats frames, and a steady rhythm of probes could meet nothing but the repeats.
    private long UnlessRepeat(long number) =>
        IsUnread(number - 1) && Slices.BytesIn(format.Codec, kept[number - 1]) > 2 * Slices.BytesIn(format.Codec, kept[number])
            ? number - 1
            : number;

    private bool IsBetween(long number)
    {
        for (var earlier = Math.Max(kept.First, number - 16); earlier < number; earlier++)
        {
            if (kept[earlier].TimeUs > kept[number].TimeUs)
                return true;
        }

        return false;
    }

    private SleepStep Probe(long number)
    {
        if (framesToRead == 0)
            framesToRead = unsure || Shape.Reorders ? 1 : (int)Math.Clamp(Math.Ceiling(ProbeSpanUs / Shape.UsualStepUs), 1, 6);
        framesToRead--;
        var verdict = prober.Classify(kept, number, secondLook: unsure);
        // An unclear probe is settled by the frames before, as far as they are unread: an event may end with this frame, but the
        // one before it shows the object moving or arriving.
        var looksBack = framesToRead == 0 && !Shape.Reorders;
        for (var earlier = number - 1; verdict == ProbeVerdict.Unsure && looksBack && IsUnread(earlier); earlier--)
            verdict = prober.Classify(kept, earlier, secondLook: true);
        (lastProbed, probedUs, unsure) = (number, Math.Max(probedUs, kept[number].TimeUs), verdict == ProbeVerdict.Unsure);
        if (verdict != ProbeVerdict.Changed)
            return SleepStep.Sleep;
        alarmUs = probedUs;
        return SleepStep.Wake;
    }
}
