using Egret.Contracts;
using Egret.Media.Mp4;

namespace Egret.Recorder.Storage;

/// <summary>What a recording holds, and where.</summary>
/// <param name="Samples">In the order of the file.</param>
/// <param name="EndUs">When the frame after its last is shown: the start of the run's next file.</param>
internal sealed record RecordingTable(RecordingHeader Header, IReadOnlyList<Sample> Samples, long EndUs)
{
    public StreamFormat Format => Header.Format;

    /// <summary>For a file that no other continues.</summary>
    public static RecordingTable Of(RecordingHeader header, IReadOnlyList<Sample> samples)
    {
        var totals = Total(header.Format, samples);
        return new(header, samples, totals.FirstShowUs + totals.DurationUs);
    }

    public static SampleTotals Total(StreamFormat format, IEnumerable<Sample> samples)
    {
        var totals = new SampleTotals { Format = format };
        foreach (var sample in samples)
        {
            if (sample.Audio)
            {
                if (totals.AudioFrames++ == 0)
                    totals.FirstAudioUs = sample.DecodeUs;
                totals.AudioBytes += sample.Size;
                totals.AudioEndUs = sample.DecodeUs + sample.DurationUs;
                continue;
            }

            if (totals.Frames++ == 0)
                (totals.FirstDecodeUs, totals.FirstShowUs) = (sample.DecodeUs, sample.ShowUs);
            totals.Keyframes += sample.Keyframe ? 1 : 0;
            totals.VideoBytes += sample.Size;
            totals.Reordered |= sample.ShowDelayUs != 0;
            totals.DurationUs = sample.DecodeUs + sample.DurationUs - totals.FirstDecodeUs;
        }

        return totals;
    }
}
