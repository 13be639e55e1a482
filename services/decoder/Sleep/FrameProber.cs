using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.ObjectSearch;
using Egret.Decoder.Video;

namespace Egret.Decoder.Sleep;

/// <summary>Decodes single frames of one stream, and compares them with those of quiet times.</summary>
internal sealed class FrameProber(StreamFormat format, CameraConfig camera, SingleFrameDecoder decoder)
{
    private State? state;

    public bool IsLearnt => state?.Levels.IsLearnt == true;

    /// <inheritdoc cref="QuietLevels.Count"/>
    public long Count => state?.Levels.Count ?? 0;

    /// <inheritdoc cref="ProbeClassifier.UsualMost"/>
    public float UsualMost => state?.Classifier.UsualMost ?? 0;

    /// <inheritdoc cref="QuietLevels.NoisyShare"/>
    public double NoisyShare => state?.Levels.NoisyShare ?? 0;

    /// <summary>Takes in a frame that is known to show nothing.</summary>
    public void Learn(KeptPackets kept, long number)
    {
        if (Read(kept, number) is not { } read)
            return;
        if (read.Levels.IsLearnt)
            read.Classifier.Classify(read.Newest, read.Levels, secondLook: false);
        read.Levels.Learn(read.Newest);
    }

    /// <summary>A frame that cannot be read counts as a change.</summary>
    public ProbeVerdict Classify(KeptPackets kept, long number, bool secondLook)
    {
        if (Read(kept, number) is not { Levels.IsLearnt: true } read)
        {
            ForgetRecent();
            return ProbeVerdict.Changed;
        }

        var verdict = read.Classifier.Classify(read.Newest, read.Levels, secondLook);
        // A probe is learnt only when the one after it has cleared it.
        if (read.Judged > 0 && verdict == ProbeVerdict.Quiet)
            read.Levels.Learn(read.Before);
        read.Judged++;
        return verdict;
    }

    /// <summary>Learns that the last verdict was a false alarm.</summary>
    public void LearnFalseAlarm()
    {
        if (state is { Judged: > 0 })
            state.Levels.LearnFalseAlarm(state.Newest, state.Classifier.Drift);
    }

    /// <summary>Makes the next probe the first of its series.</summary>
    public void ForgetRecent()
    {
        state?.Classifier.Forget();
        state?.Judged = 0;
    }

    public void ForgetAll() => state = null;

    private State? Read(KeptPackets kept, long number)
    {
        using var frame = Decode(kept, number);
        if (frame is null)
            return null;
        if (state is null || state.Grid.Size != (frame.Width, frame.Height))
            state = new(new(frame.Width, frame.Height, MotionMasks.Of(camera, frame.Width, frame.Height)));

        (state.Newest, state.Before) = (state.Before, state.Newest);
        state.Grid.Measure(frame, state.Newest);
        return state;
    }

    private Frame? Decode(KeptPackets kept, long number)
    {
        var frame = decoder.Decode(kept[number], smooth: false);
        // When H.264's frame number wraps to 0, libavcodec sees no gap, makes up no reference, and decodes nothing.
        for (var before = number - 1; format.Codec == VideoCodec.H264 && frame is { Vectors.IsEmpty: true }; before--)
        {
            frame.Dispose();
            if (before < kept.First || kept[before].Keyframe || number - before > 4)
                return null;
            frame = decoder.Decode(kept[number], smooth: false, kept[before]);
        }

        return frame;
    }

    private sealed class State(ProbeGrid grid)
    {
        public ProbeGrid Grid => grid;

        public QuietLevels Levels { get; } = new(grid.Columns, grid.Rows);

        public ProbeClassifier Classifier { get; } = new(grid.Count);

        public FrameProbe Newest { get; set; } = new(grid.Count);

        public FrameProbe Before { get; set; } = new(grid.Count);

        /// <summary>How many probes the present series has had.</summary>
        public long Judged { get; set; }
    }
}
